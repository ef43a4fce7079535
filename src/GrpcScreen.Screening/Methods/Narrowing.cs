using GrpcScreen.Redundancy;
using GrpcScreen.Redundancy.Proofs;
using GrpcScreen.Screening.Intervals;
using GrpcScreen.Screening.Limits;

namespace GrpcScreen.Screening.Methods;

/// <summary>
/// The route for a period in which the interval test lets little go. That happens where emergency ratings are no higher than normal
/// ones: a line that can reach its rating then fails the test after every contingency, however remote. But the line's few worst
/// contingencies keep it short of that rating, and with that narrower range the remote ones pass.
/// </summary>
internal static class Narrowing
{
    // Rises are counted in octaves, from 2^-20 MW up.
    private const int Octaves = 64, LowestOctave = -20;

    /// <summary>A few dozen rows for each side of each element, and by side key whether it has more.</summary>
    public static (Candidates Rows, bool[] Crowded) StrongestRows(PeriodSpace space, IntervalTest test, Run run)
    {
        var envelope = new Envelope([test]);
        int[] counts = CountRises(envelope, run);
        bool[] crowded = new bool[envelope.HeadroomMw.Length];
        for (int key = 0; key < crowded.Length; key++)
        {
            for (int octave = Octaves - 1, above = 0; octave >= 0 && !crowded[key]; octave--)
            {
                above += counts[(key * Octaves) + octave];
                if (above > RowsPerSide(run))
                {
                    int lowestKept = above > 4 * RowsPerSide(run) || octave == 0 ? octave + 1 : octave;
                    (envelope.HeadroomMw[key], crowded[key]) = (Math.Max(envelope.HeadroomMw[key], Math.ScaleB(1, lowestKept + LowestOctave)), true);
                }
            }
        }

        return (Shortlist.Of(envelope, run).Select(test, space.GivenRows(), run.Cancellation), crowded);
    }

    /// <summary>The rows that fail the interval test on narrowed ranges, and the rows that those ranges rest on.</summary>
    public static Candidates Survivors(PeriodSpace space, IntervalTest test, Polyhedron polyhedron, Candidates strongest, bool[] crowded, Run run)
    {
        var rowsOf = new List<int>?[crowded.Length];
        foreach (int row in polyhedron.Candidates())
        {
            (rowsOf[strongest.Id(row).SideKey] ??= []).Add(row);
        }

        int[] keys = [.. Enumerable.Range(0, crowded.Length).Where(key => crowded[key] && rowsOf[key] is not null)];
        double[] bounds = new double[keys.Length];
        bool[] pillar = new bool[polyhedron.Rows.Count];
        run.ForEach(keys.Length, () => new Prover(polyhedron, run), (prover, i) =>
        {
            prover.Reset();
            bounds[i] = prover.AimAtQuantity(keys[i] / 2, LimitTable.SignOf(keys[i]));
            bool reached = prover.Maximise(new RowView([]) { Own = rowsOf[keys[i]]! }, double.NegativeInfinity) == Verdict.Reached;
            bounds[i] += reached ? prover.Bound : double.PositiveInfinity;
            for (int r = 0; reached && r < prover.Certificate.Rows.Count; r++)
            {
                // A candidate may end up exceeded by the slip, and the bound with it.
                int row = prover.Certificate.Rows[r].Id;
                bounds[i] += row < polyhedron.GivenCount ? 0 : prover.Certificate.Multipliers[r] * run.Tolerances.Slip;
                pillar[row] = true;
            }
        });

        IntervalTest narrowed = test with { Secure = test.Secure.Clone(), Slipped = test.Slipped.Clone() };
        for (int i = 0; i < keys.Length; i++)
        {
            narrowed.Secure.Restrict(keys[i] / 2, LimitTable.SignOf(keys[i]), bounds[i]);
            narrowed.Slipped.Restrict(keys[i] / 2, LimitTable.SignOf(keys[i]), bounds[i]);
        }

        Candidates survivors = Shortlist.Of(new Envelope([narrowed]), run).Select(narrowed, space.GivenRows(), run.Cancellation);
        return Merge(space.GivenRows(), survivors, strongest, Array.FindAll(polyhedron.Candidates(), row => pillar[row]));
    }

    private static int RowsPerSide(Run run) => (int)Math.Clamp(run.CrowdedAt, 1, 32);

    /// <summary>For each side key and octave, how many contingencies may raise that side by so much.</summary>
    private static int[] CountRises(Envelope envelope, Run run)
    {
        int[] counts = new int[envelope.HeadroomMw.Length * Octaves];
        Sweep.Execute(envelope, run, () => (_, values) =>
        {
            for (int v = 0; v < values.Count; v++)
            {
                ReadOnlySpan<int> quantities = values.Quantities(v);
                foreach (int sign in LimitTable.Signs)
                {
                    double riseMw = 0;
                    for (int p = 1; p < quantities.Length; p++)
                    {
                        riseMw += envelope.Drivers.Reach(quantities[p], sign * values.Coefficients(v)[p]);
                    }

                    int key = LimitTable.SideKey(quantities[0], sign), octave = riseMw > 0 ? Math.ILogB(riseMw) - LowestOctave : 0;
                    ref int count = ref counts[(key * Octaves) + Math.Clamp(octave, 0, Octaves - 1)];

                    // Past this a count decides nothing, and threads need not contend for it.
                    if (riseMw > envelope.HeadroomMw[key] && count <= 4 * RowsPerSide(run))
                    {
                        Interlocked.Increment(ref count);
                    }
                }
            }
        });
        return counts;
    }

    /// <summary>Adds the pillars that are not survivors anyway, keeping the order of contingencies.</summary>
    private static Candidates Merge(SparseRows given, Candidates survivors, Candidates strongest, int[] pillars)
    {
        var merged = new Candidates(given);
        int next = survivors.GivenCount;
        foreach (int pillar in pillars)
        {
            LimitId id = strongest.Id(pillar);
            while (next < survivors.Rows.Count && survivors.Id(next).Contingency <= id.Contingency)
            {
                Append(survivors, next++);
            }

            bool present = false;
            for (int row = next - 1; row >= survivors.GivenCount && survivors.Id(row).Contingency == id.Contingency; row--)
            {
                present |= survivors.Id(row) == id && survivors.Rows.Limit(row) == strongest.Rows.Limit(pillar)
                    && survivors.Rows.Coefficients(row)[0] == strongest.Rows.Coefficients(pillar)[0];
            }

            if (!present)
            {
                Append(strongest, pillar);
            }
        }

        while (next < survivors.Rows.Count)
        {
            Append(survivors, next++);
        }

        return merged;

        void Append(Candidates source, int row)
        {
            merged.Rows.Terms(source.Rows, row);
            merged.End(source.Id(row), source.Rows.Limit(row));
        }
    }
}
