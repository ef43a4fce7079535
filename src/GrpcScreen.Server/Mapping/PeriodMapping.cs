using Google.Protobuf.Collections;
using GrpcScreen.Redundancy;
using GrpcScreen.Screening;
using GrpcScreen.Screening.Limits;
using GrpcScreen.Server.Validation;

namespace GrpcScreen.Server.Mapping;

internal static class PeriodMapping
{
    private const double LargestUncertainty = 1e3;

    public static (Box Variables, Rating[] Ratings, Inequality[] SideConstraints) Read(Study study, V1.Period period, in Place at, Faults faults)
    {
        Elements elements = study.Elements;
        Box variables = elements.Ranges.Clone();
        double uncertainty = faults.Finite(at, "load_uncertainty", period.LoadUncertainty, 0, LargestUncertainty);
        for (int d = 0; uncertainty > 0 && d < elements.Loads.Count; d++)
        {
            int v = elements.Quantities.FirstLoad + d;
            double spreadMw = elements.Source.Loads[d].Certain ? 0 : uncertainty * Math.Abs(variables.Lower[v]);
            (variables.Lower[v], variables.Upper[v]) = (variables.Lower[v] - spreadMw, variables.Upper[v] + spreadMw);
        }

        Replace(period.Generators, "generators", elements.Generators, 0, variables, at, faults);
        Replace(period.Loads, "loads", elements.Loads, elements.Quantities.FirstLoad, variables, at, faults);
        Replace(period.Links, "links", elements.Links, elements.Quantities.FirstLink, variables, at, faults);
        var side = new List<Inequality>();
        for (int s = 0; s < period.SideConstraints.Count; s++)
        {
            (V1.Inequality inequality, Place sideAt) = (period.SideConstraints[s], at.Within("side_constraints", s));
            Grid.Term[] terms = elements.ReadTerms(inequality.Terms, sideAt, faults).ToArray();
            if (!double.IsPositiveInfinity(inequality.UpperBound))
            {
                side.Add(Scaled(terms, variables, faults.Finite(sideAt, "upper_bound", inequality.UpperBound)));
            }
        }

        return (variables, RatingMapping.Override(elements, period.Ratings, at, faults), side.ToArray());
    }

    /// <summary>A cap on cost comes in currency, and the engine's tolerances are for MW. A power of two rounds nothing.</summary>
    private static Inequality Scaled(Grid.Term[] terms, Box variables, double upperBound)
    {
        double largest = 0;
        foreach (Grid.Term term in terms)
        {
            bool isFixed = term.Quantity < variables.Count && variables.Lower[term.Quantity] == variables.Upper[term.Quantity];
            largest = isFixed ? largest : Math.Max(largest, Math.Abs(term.Coefficient));
        }

        // Scaled down too far, a row with one huge coefficient would hardly bind its other terms.
        double scale = largest == 0 ? 1 : Math.ScaleB(1, -Math.Clamp(Math.ILogB(largest), -100, 6));
        return new Inequality(Array.ConvertAll(terms, term => term with { Coefficient = scale * term.Coefficient }), scale * upperBound);
    }

    private static void Replace(RepeatedField<V1.Bound> bounds, string field, IdTable ids, int first, Box variables, in Place period, Faults faults)
    {
        var seen = new HashSet<int>(bounds.Count);
        for (int b = 0; b < bounds.Count; b++)
        {
            Place at = period.Within(field, b);
            int position = ids.FindOnce(at, "id", bounds[b].Id, seen, faults);
            (double min, double max) = faults.Range(at with { Id = bounds[b].Id }, "min_mw", bounds[b].MinMw, "max_mw", bounds[b].MaxMw);
            if (position >= 0)
            {
                (variables.Lower[first + position], variables.Upper[first + position]) = (min, max);
            }
        }
    }
}
