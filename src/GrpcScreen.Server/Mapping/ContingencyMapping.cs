using Google.Protobuf.Collections;
using GrpcScreen.Grid;
using GrpcScreen.Screening.Limits;
using GrpcScreen.Server.Validation;
using IslandPolicy = GrpcScreen.V1.IslandPolicy;
using Target = GrpcScreen.V1.Redispatch.TargetOneofCase;

namespace GrpcScreen.Server.Mapping;

/// <summary>The listed contingencies, then the single outages of branches, generators and links.</summary>
internal sealed class ContingencyMapping
{
    private readonly Elements elements;
    private readonly Faults faults;

    public ContingencyMapping(Elements elements, IList<V1.Contingency> listed, V1.SingleOutages? single, Faults faults)
    {
        (this.elements, this.faults, ListedCount) = (elements, faults, listed.Count);
        Ids = new IdTable("contingency", listed.Count + (single is null ? 0 : elements.Branches.Count + elements.Generators.Count));
        for (int c = 0; c < listed.Count; c++)
        {
            var at = new Place("contingencies", c, listed[c].Id);
            Ids.Add(at, faults);
            Contingencies.Add(Read(listed[c], at));
            OwnRatings.Add(RatingMapping.ReadList(elements, listed[c].Ratings, at, faults));
        }

        if (single is not null)
        {
            AddSingleOutages(single);
        }
    }

    public IdTable Ids { get; }

    public int ListedCount { get; }

    public List<Contingency> Contingencies { get; } = [];

    public List<Dictionary<int, Rating>?> OwnRatings { get; } = [];

    private static bool IsKnown(IslandPolicy policy) => policy is IslandPolicy.Unspecified or IslandPolicy.Independent;

    private void AddSingleOutages(V1.SingleOutages single)
    {
        if (!IsKnown(single.IslandPolicy))
        {
            faults.Add("single_outages.island_policy", $"{(int)single.IslandPolicy} is no known policy");
        }

        for (int l = 0; single.Branches && l < elements.Branches.Count; l++)
        {
            if (!elements.Network.Branches[l].Open)
            {
                Add("branch:" + elements.Branches[l], [l], []);
            }
        }

        for (int g = 0; single.Generators && g < elements.Generators.Count; g++)
        {
            if (elements.Source.Generators[g].Commitment != V1.Commitment.Off)
            {
                Add("generator:" + elements.Generators[g], [], [g]);
            }
        }

        for (int h = 0; single.Links && h < elements.Links.Count; h++)
        {
            Add("link:" + elements.Links[h], [], [elements.Quantities.FirstLink + h]);
        }

        void Add(string id, int[] branches, int[] injectors)
        {
            // A clash among the generated ids is a duplicate element, which has its own fault.
            if (Ids.Append(id) is >= 0 and int earlier && earlier < ListedCount)
            {
                faults.Add(new Place("contingencies", earlier, id), "id", "is also the id of one of the single_outages");
            }

            Contingencies.Add(new Contingency(branches, [], injectors, [], single.IslandPolicy == IslandPolicy.Independent));
            OwnRatings.Add(null);
        }
    }

    private Contingency Read(V1.Contingency contingency, in Place at)
    {
        if (!IsKnown(contingency.IslandPolicy))
        {
            faults.Add(at, "island_policy", $"{(int)contingency.IslandPolicy} is no known policy");
        }

        List<int> opened = [], closed = [], lost = [];
        Find(elements.Branches, contingency.Branches, 0, at, "branches", opened);
        Find(elements.Branches, contingency.ClosedBranches, 0, at, "closed_branches", closed);
        Find(elements.Generators, contingency.Generators, 0, at, "generators", lost);
        Find(elements.Loads, contingency.Loads, elements.Quantities.FirstLoad, at, "loads", lost);
        Find(elements.Links, contingency.Links, elements.Quantities.FirstLink, at, "links", lost);
        foreach (int l in closed)
        {
            Branch branch = elements.Network.Branches[l];
            if (elements.Network.IslandOf[branch.From] != elements.Network.IslandOf[branch.To])
            {
                faults.Add(at, "closed_branches", $"branch {Faults.Quote(elements.Branches[l])} joins two base-case islands");
            }
        }

        var redispatches = new Redispatch[contingency.Redispatches.Count];
        for (int r = 0; r < redispatches.Length; r++)
        {
            redispatches[r] = Read(contingency.Redispatches[r], at.Within("redispatches", r));
        }

        return new Contingency(opened.ToArray(), closed.ToArray(), lost.ToArray(), redispatches,
            contingency.IslandPolicy == IslandPolicy.Independent);
    }

    private Redispatch Read(V1.Redispatch redispatch, in Place at)
    {
        int target = redispatch.TargetCase switch
        {
            Target.Generator => elements.Generators.Find(at, "generator", redispatch.Generator, faults),
            Target.Load => Elements.Offset(elements.Loads.Find(at, "load", redispatch.Load, faults), elements.Quantities.FirstLoad),
            Target.Link => Elements.Offset(elements.Links.Find(at, "link", redispatch.Link, faults), elements.Quantities.FirstLink),
            _ => -1,
        };
        if (redispatch.TargetCase == Target.None)
        {
            faults.Add(at, "", "names no target");
        }

        List<Term> change = elements.ReadTerms(redispatch.Terms, at, faults);
        if (faults.Mw(at, "offset_mw", redispatch.OffsetMw) is not 0 and double offsetMw)
        {
            change.Add(new Term(elements.Quantities.One, offsetMw));
        }

        return new Redispatch(target, change.ToArray());
    }

    private void Find(IdTable table, RepeatedField<string> ids, int first, in Place at, string field, List<int> found)
    {
        for (int i = 0; i < ids.Count; i++)
        {
            if (table.Find(at.Within(field, i), "", ids[i], faults) is >= 0 and int position)
            {
                found.Add(first + position);
            }
        }
    }
}
