using GrpcScreen.V1;

namespace GrpcScreen.Formats.Tests.Support;

/// <summary>A dense DC power flow that shares nothing with the product. The first bus of each island takes its imbalance.</summary>
internal static class DcFlow
{
    /// <returns>MW by branch id, for the closed branches. A phase shifter stands in the middle of its range.</returns>
    public static Dictionary<string, double> Solve(Network network, IEnumerable<(string Bus, double Mw)> injections)
    {
        var index = network.Buses.Select((bus, i) => (bus.Id, i)).ToDictionary();
        int n = index.Count;
        var branches = network.Branches.Where(b => !b.Open).Select(b => (
            b.Id, From: index[b.FromBus], To: index[b.ToBus],
            MwPerRadian: (network.BaseMva == 0 ? 100 : network.BaseMva) / (b.ReactancePu * (b.TapRatio == 0 ? 1 : b.TapRatio)),
            Shift: b.PhaseShiftDegrees is { } range ? double.DegreesToRadians((range.Min + range.Max) / 2) : 0)).ToList();

        double[][] rows = [.. Enumerable.Range(0, n).Select(_ => new double[n + 1])];
        int[] island = [.. Enumerable.Range(0, n)];
        foreach ((string bus, double mw) in injections)
        {
            rows[index[bus]][n] += mw;
        }

        foreach (var b in branches)
        {
            foreach ((int row, double sign) in new[] { (b.From, 1.0), (b.To, -1.0) })
            {
                rows[row][b.From] += sign * b.MwPerRadian;
                rows[row][b.To] -= sign * b.MwPerRadian;
                rows[row][n] += sign * b.MwPerRadian * b.Shift;
            }

            island.AsSpan().Replace(Math.Max(island[b.From], island[b.To]), Math.Min(island[b.From], island[b.To]));
        }

        foreach (int reference in island.Distinct())
        {
            Array.Clear(rows[reference]);
            rows[reference][reference] = 1;
        }

        double[] angles = Eliminate(rows);
        return branches.ToDictionary(b => b.Id, b => b.MwPerRadian * (angles[b.From] - angles[b.To] - b.Shift));
    }

    private static double[] Eliminate(double[][] rows)
    {
        int n = rows.Length;
        for (int k = 0; k < n; k++)
        {
            int pivot = Enumerable.Range(k, n - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
            foreach (double[] row in rows.Where((row, i) => i != k && row[k] != 0))
            {
                double factor = row[k] / rows[k][k];
                for (int j = k; j <= n; j++)
                {
                    row[j] -= factor * rows[k][j];
                }
            }
        }

        return [.. rows.Select((row, i) => row[n] / row[i])];
    }
}
