using System.Diagnostics;
using GrpcScreen.Redundancy;
using GrpcScreen.Screening.Intervals;
using GrpcScreen.Screening.Limits;
using GrpcScreen.Screening.Methods;

namespace GrpcScreen.Screening;

/// <summary>Takes one period down the funnel, from the shortlist to the answer.</summary>
internal sealed class PeriodScreener(PeriodSpace space, IntervalTest test, ScreeningOptions options, Funnel funnel)
{
    private readonly Run run = funnel.Run;
    private IntervalTest test = test;
    private Candidates candidates = new(new SparseRows());
    private List<Violation> shortfalls = [];
    private bool relaxed;

    /// <param name="shared">A shortlist that covers this period, unless the batch's was crowded.</param>
    /// <param name="sharedWork">This period's share of the time that the shortlist took.</param>
    public PeriodResult Screen(Shortlist? shared, TimeSpan sharedWork)
    {
        long start = Stopwatch.GetTimestamp();

        // An answer with relaxed limits is valid only once they are known to be enough.
        run.StopAfter(options.RelaxLimits ? null : options.TimeLimit - sharedWork);
        (Polyhedron polyhedron, Centre centre) = FindCandidatesAndCentre(shared, sharedWork);
        if (centre.Conflict is { Length: > 0 })
        {
            funnel.Begin("shortfalls");
            shortfalls = Shortfalls.Find(space, test.Limits, candidates, run) ?? [];
            relaxed = options.RelaxLimits && shortfalls.Count > 0;
            funnel.End(funnel.Stages[^1].Remaining);
        }

        if (relaxed)
        {
            test = IntervalTest.Within(Shortfalls.Apply(test.Limits, shortfalls), test.Unrated, run.Tolerances, test.AllowedMw);
            (polyhedron, centre) = FindCandidatesAndCentre(null, default);
        }

        run.StopAfter(options.TimeLimit - sharedWork - Stopwatch.GetElapsedTime(start));
        if (centre.Conflict is { } conflict)
        {
            return Answer(Outcome.Infeasible, KeptRows.Unproved(conflict), null) with { BoundsConflict = conflict.Length == 0 };
        }

        if (centre.Point is null)
        {
            return Answer(Outcome.Sufficient, KeptRows.Unproved(polyhedron.Candidates()), test.Secure);
        }

        return options.Method == Method.Minimal
            ? Judge(MinimalSet.Find(polyhedron, funnel, test.Slipped, centre.Point, tighten: true), test.Secure)
            : ByThePaper(centre.Point);
    }

    private (Polyhedron Polyhedron, Centre Centre) FindCandidatesAndCentre(Shortlist? shortlist, TimeSpan sharedWork)
    {
        string prefix = relaxed ? "relaxed " : "";
        funnel.Begin(prefix + "interval");
        shortlist ??= Shortlist.UnlessCrowded(new Envelope([test]), run);
        if (shortlist is not null)
        {
            candidates = shortlist.Select(test, space.GivenRows(), run.Cancellation);
        }
        else
        {
            // A conflict among some of the rows is a conflict among all. It spares listing the rest, so it is sought even past the deadline.
            (candidates, bool[] crowded) = Narrowing.StrongestRows(space, test, run);
            Polyhedron strongest = space.Enclose(candidates);
            Centre ofStrongest = run.Untimed(() => Elastic.FindCentre(strongest, run));
            if (ofStrongest.Conflict is { } conflict)
            {
                funnel.End(options.RelaxLimits ? test.Limits.Total() : conflict.Length, sharedWork);
                return (strongest, ofStrongest);
            }

            candidates = run.Untimed(() => Narrowing.Survivors(space, test, strongest, candidates, crowded, run));
        }

        funnel.End(candidates.Count, sharedWork);
        funnel.Begin(prefix + "centre");
        Polyhedron polyhedron = space.Enclose(candidates);
        Centre centre = Elastic.FindCentre(polyhedron, run);
        funnel.End(centre.Conflict is not null && !options.RelaxLimits ? centre.Conflict.Length : candidates.Count);
        return (polyhedron, centre);
    }

    private PeriodResult ByThePaper(double[] centre)
    {
        // The stages so far only showed that a secure point exists; these methods start again from every constraint.
        for (int i = 0; i < funnel.Stages.Count; i++)
        {
            funnel.Stages[i] = funnel.Stages[i] with { Remaining = test.Limits.Total() };
        }

        bool cheap = options.Method == Method.CheapBounds;

        // The margin must outlast rounding, or a rating would be dropped on the strength of itself.
        double largestMw = test.Secure.Upper.Concat(test.Secure.Lower).Max(Math.Abs);
        double marginMw = Math.Max(run.Tolerances.Drop, 1e-12 * largestMw);
        funnel.Begin(cheap ? "cheap bounds" : "accurate bounds");
        Box start = cheap ? ReliableBounds.RatedRanges(test.Limits, test.Unrated) : test.Secure;
        IntervalTest strict = cheap ? new IntervalTest(test.Limits, start, start, start, -marginMw) : test with { AllowedMw = -marginMw };
        candidates = Shortlist.Of(new Envelope([strict]), run).Select(strict, space.GivenRows(), run.Cancellation);
        Polyhedron polyhedron = space.Enclose(candidates);
        Box bounds = cheap ? ReliableBounds.Cheap(candidates, start) : ReliableBounds.Accurate(test.Limits.Model, polyhedron, candidates, start, run);
        int[] survivors = ReliableBounds.Survivors(polyhedron, bounds, marginMw);
        funnel.End(survivors.Length);
        return options.Method == Method.Exhaustive
            ? Judge(MinimalSet.Exhaust(polyhedron, funnel, test.Slipped, centre, survivors), bounds)
            : Answer(Outcome.Sufficient, KeptRows.Unproved(survivors), bounds);
    }

    private PeriodResult Judge(KeptRows kept, Box ranges) => Answer(kept.IsMinimal ? Outcome.Minimal : Outcome.Sufficient, kept, ranges);

    private PeriodResult Answer(Outcome outcome, KeptRows kept, Box? ranges) => new(outcome, test.Limits.Total(), funnel.Stages)
    {
        KeptCount = kept.Rows.Length,
        Constraint = i => candidates.Constraint(kept.Rows[i]),
        Witness = outcome == Outcome.Minimal ? i => space.Variables(kept.Witnesses[i]!) : null,
        Ranges = ranges,
        Shortfalls = shortfalls,
        Relaxed = relaxed,
        OutOfTime = run.OutOfTime && (outcome == Outcome.Sufficient || (outcome == Outcome.Infeasible && shortfalls.Count == 0)),
        SolverFailures = run.Failures,
    };
}
