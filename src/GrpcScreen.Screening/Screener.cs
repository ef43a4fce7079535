using System.Diagnostics;
using GrpcScreen.Redundancy;
using GrpcScreen.Screening.Intervals;

namespace GrpcScreen.Screening;

/// <summary>Screens the periods of one model, a batch at a time. A period's answer does not depend on what it is batched with.</summary>
/// <param name="template">The settings that each period's own run is forked from.</param>
internal sealed class Screener(SecurityModel model, ScreeningOptions options, Run template)
{
    /// <summary>The most periods that share a sweep. More would widen the envelope and delay the first answer.</summary>
    public const int LargestBatch = 32;

    private ShiftFactorRows? shiftFactors;

    /// <param name="started">Told of each funnel as it starts, with its period's place in the batch.</param>
    /// <param name="finished">Given each answer, in order, by one thread at a time.</param>
    public void Screen(IReadOnlyList<Period> periods, Action<int, Funnel> started, Action<int, PeriodResult> finished)
    {
        var shared = new Funnel(template.Fork(template.Threads));
        shared.Begin("interval");
        started(0, shared);
        var ranges = new FlowRanges[periods.Count];
        var tests = new IntervalTest[periods.Count];
        shared.Run.ForEach(periods.Count, i => ranges[i] = new FlowRanges(model.Flow, periods[i].Variables));
        FlowRanges.Compute(model.Flow, ranges, shared.Run);

        // The paper's methods keep even a row that is exceeded by a hair, so such a row must count towards whether a point exists.
        double allowedMw = options.Method == Method.Minimal ? template.Tolerances.Drop : Tolerances.Feasibility;
        shared.Run.ForEach(periods.Count, i => tests[i] = IntervalTest.Within(periods[i].Limits, ranges[i].Ranges, template.Tolerances, allowedMw));
        IntervalTest[] balanced = [.. tests.Where((_, i) => ranges[i].Imbalances.Count == 0)];
        Shortlist? shortlist = balanced.Length > 0 ? Shortlist.UnlessCrowded(new Envelope(balanced), shared.Run) : null;
        ShiftFactorRows?[] rows = [.. periods.Select(RowsFor)];
        shared.End(0);
        TimeSpan share = shared.Stages[0].Elapsed / periods.Count;

        // Whole periods side by side leave no core idle in a period's serial stages.
        bool sideBySide = periods.Count >= 2 * template.Threads;
        Pipeline.Execute(
            template.Fork(sideBySide ? template.Threads : 1),
            periods.Count,
            () => this,
            (_, i) =>
            {
                if (ranges[i].Imbalances.Count > 0)
                {
                    return new PeriodResult(Outcome.Infeasible, periods[i].Limits.Total(), []) { Imbalances = ranges[i].Imbalances };
                }

                using Activity? activity = Funnel.Tracing.StartActivity("period");
                var funnel = new Funnel(template.Fork(sideBySide ? 1 : template.Threads));
                started(i, funnel);

                // Rows that no later period shares must go with this one.
                var space = new PeriodSpace(periods[i], rows[i]!);
                rows[i] = null;
                return new PeriodScreener(space, tests[i], options, funnel).Screen(shortlist, share);
            },
            (_, i, result) => finished(i, result));
    }

    private ShiftFactorRows RowsFor(Period period)
    {
        int[] free = ShiftFactorRows.FreeIn(period.Variables);
        return shiftFactors = shiftFactors is not null && free.AsSpan().SequenceEqual(shiftFactors.Free)
            ? shiftFactors
            : new ShiftFactorRows(model.Flow, free, template.MemoryLimitBytes);
    }
}
