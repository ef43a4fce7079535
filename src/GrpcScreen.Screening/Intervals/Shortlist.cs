using GrpcScreen.Redundancy;

namespace GrpcScreen.Screening.Intervals;

/// <summary>The values after contingencies that one sweep found may break a limit in some of several periods.</summary>
internal sealed class Shortlist
{
    // The candidates, their elastic copy and the searches' tables each take about as much again.
    private const int BytesPerByteListed = 6;

    private readonly SparseRows?[] values;

    public Shortlist(IReadOnlyList<IntervalTest> tests, Run run)
    {
        SecurityModel model = tests[0].Limits.Model;
        values = new SparseRows?[model.Responses.Length];
        long bytes = 0;
        Sweep.Execute(model, new Envelope(tests), run, () => (contingency, found) =>
        {
            SparseRows copy = values[contingency] = found.Clone();
            run.Reserve(BytesPerByteListed * Interlocked.Add(ref bytes, copy.Bytes), "the constraints that survive the interval test");
        });
    }

    /// <summary>Appends the rows that fail one of the tests that the list was made for: the base case first, then in input order.</summary>
    public Candidates Select(IntervalTest test, SparseRows given, CancellationToken cancellation)
    {
        var candidates = new Candidates(given);
        test.AddBaseCase(candidates);
        for (int contingency = 0; contingency < values.Length; contingency++)
        {
            if (values[contingency] is { } found)
            {
                cancellation.ThrowIfCancellationRequested();
                test.Add(contingency, found, candidates);
            }
        }

        return candidates;
    }
}
