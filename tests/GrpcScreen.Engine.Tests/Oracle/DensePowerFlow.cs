using MathNet.Numerics.LinearAlgebra;

namespace GrpcScreen.Engine.Tests.Oracle;

/// <summary>
/// Kirchhoff's laws as one dense system in flows and angles. It uses no susceptance matrix and no outage factor,
/// so it shares no formula with the engine, and tiny reactances cost it no accuracy.
/// </summary>
internal static class DensePowerFlow
{
    /// <summary>The buses of each island, in the network's order.</summary>
    public static List<List<string>> Islands(Network network, IReadOnlyCollection<Branch> closed)
    {
        var neighbours = closed.SelectMany(b => new[] { (b.FromBus, b.ToBus), (b.ToBus, b.FromBus) }).ToLookup(e => e.Item1, e => e.Item2);
        var seen = new HashSet<string>();
        var islands = new List<List<string>>();
        foreach (var bus in network.Buses.Where(bus => seen.Add(bus.Id)))
        {
            var island = new List<string> { bus.Id };
            for (int i = 0; i < island.Count; i++)
            {
                island.AddRange(neighbours[island[i]].Where(seen.Add));
            }

            islands.Add(island);
        }

        return islands;
    }

    /// <summary>The flow of each closed branch. The first bus of an island takes its imbalance.</summary>
    public static Dictionary<string, Affine> Solve(
        Network network, List<Branch> closed, Func<string, Affine> injectionMw, Func<Branch, Affine> shiftDegrees, int size)
    {
        if (closed.Count == 0)
        {
            return [];
        }

        var angles = Islands(network, closed).SelectMany(island => island.Skip(1)).Index().ToDictionary(e => e.Item, e => closed.Count + e.Index);
        var laws = Matrix<double>.Build.Dense(closed.Count + angles.Count, closed.Count + angles.Count);
        var known = Matrix<double>.Build.Dense(laws.RowCount, size + 1);
        double baseMva = network.BaseMva == 0 ? 100 : network.BaseMva;
        foreach (var (row, branch) in closed.Index())
        {
            // Angles are scaled by base_mva: angle_from - angle_to - reactance * tap * flow = shift.
            laws[row, row] = -(branch.ReactancePu == 0 ? 1e-6 : branch.ReactancePu) * (branch.TapRatio == 0 ? 1 : branch.TapRatio);
            Know(row, baseMva * Math.PI / 180 * shiftDegrees(branch));
            foreach (var (bus, sign) in new[] { (branch.FromBus, 1), (branch.ToBus, -1) })
            {
                if (angles.TryGetValue(bus, out int angle))
                {
                    laws[row, angle] = laws[angle, row] = sign;
                }
            }
        }

        foreach (var (bus, row) in angles)
        {
            Know(row, injectionMw(bus));
        }

        double[][] solved = laws.LU().Solve(known).ToRowArrays();
        return closed.Index().ToDictionary(e => e.Item.Id, e => new Affine(solved[e.Index][..size], solved[e.Index][size]));

        void Know(int row, Affine value) => known.SetRow(row, [.. value.Slopes, value.Constant]);
    }
}
