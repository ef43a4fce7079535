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

    /// <param name="sharedWork">This period's share of the time that the shortlist took.</param>
    public PeriodResult Screen(Shortlist shortlist, TimeSpan sharedWork)
    {
        long start = Stopwatch.GetTimestamp();

        // An answer with relaxed limits is valid only once they are known to be enough.
        run.StopAfter(options.RelaxLimits ? null : options.TimeLimit - sharedWork);
        funnel.Begin("interval");
        candidates = shortlist.Select(test, space.GivenRows(), run.Cancellation);
        funnel.End(candidates.Count, sharedWork);
        (Polyhedron polyhedron, Centre centre) = FindCentre();
        if (centre.Conflict is { Length: > 0 })
        {
            funnel.Begin("shortfalls");
            shortfalls = Shortfalls.Find(space, test, candidates, run) ?? [];
            relaxed = options.RelaxLimits && shortfalls.Count > 0;
            funnel.End(relaxed ? candidates.Count : centre.Conflict.Length);
        }

        if (relaxed)
        {
            funnel.Begin("relaxed interval");
            LimitTable raised = Shortfalls.Apply(test.Limits, shortfalls);
            Resweep(IntervalTest.Within(raised, raised, test.Unrated, run.Tolerances, test.AllowedMw));
            funnel.End(candidates.Count);
            (polyhedron, centre) = FindCentre();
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

    private (Polyhedron Polyhedron, Centre Centre) FindCentre()
    {
        funnel.Begin(relaxed ? "relaxed centre" : "centre");
        Polyhedron polyhedron = space.Enclose(candidates);
        Centre centre = Elastic.FindCentre(polyhedron, run);
        funnel.End(centre.Conflict is not null && !options.RelaxLimits ? centre.Conflict.Length : candidates.Count);
        return (polyhedron, centre);
    }

    private void Resweep(IntervalTest next)
    {
        test = next;
        candidates = new Shortlist([test], run).Select(test, space.GivenRows(), run.Cancellation);
    }

    private PeriodResult ByThePaper(double[] centre)
    {
        // The stages so far only showed that a secure point exists; these methods start again from every constraint.
        for (int i = 0; i < funnel.Stages.Count; i++)
        {
            funnel.Stages[i] = funnel.Stages[i] with { Remaining = test.Limits.Total() };
        }

        bool cheap = options.Method == Method.CheapBounds;
        double marginMw = run.Tolerances.Drop;
        funnel.Begin(cheap ? "cheap bounds" : "accurate bounds");
        Box start = cheap ? ReliableBounds.RatedRanges(test.Limits, test.Unrated) : test.Secure;
        Resweep(cheap ? new IntervalTest(test.Limits, start, start, start, -marginMw) : test with { AllowedMw = -marginMw });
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
