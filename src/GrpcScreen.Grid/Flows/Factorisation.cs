using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;

namespace GrpcScreen.Grid.Flows;

/// <summary>Turns injections into angles: the factors of the susceptance matrix. Immutable and thread-safe.</summary>
/// <remarks>
/// Vectors are indexed by node: a bus's place in the elimination order. All reference buses share the last node, whose angle is 0.
/// The factors are L D L', kept as one flat list so that a solve is a loop without branches and serves eight vectors at once.
/// Negative reactances can make that unstable; CSparse's pivoting LU then takes over, one vector at a time.
/// </remarks>
internal sealed class Factorisation
{
    private const double LargestStableFactor = 1e4;
    private const double SmallestRelativePivot = 1e-12;

    // In a sound network, injections of about 1 MW per bus drive no flow of this many MW per bus.
    private const double SingularFlowMw = 1e7;

    private readonly Entry[] entries;
    private readonly double[] inversePivots;
    private readonly SparseLU? pivoted;

    /// <exception cref="SingularNetworkException"/>
    public Factorisation(Network network)
    {
        Ground = network.BusCount - network.IslandCount;
        NodeOf = NumberWithoutReferences(network);
        int[] order = Ground > 0 ? AMD.Generate(Assemble(network), ColumnOrdering.MinimumDegreeAtPlusA) : [];
        int[] place = new int[Ground + 1];
        place[Ground] = Ground;
        for (int k = 0; k < Ground; k++)
        {
            place[order[k]] = k;
        }

        for (int bus = 0; bus < NodeOf.Length; bus++)
        {
            NodeOf[bus] = place[NodeOf[bus]];
        }

        SparseMatrix matrix = Assemble(network);
        inversePivots = new double[Ground];
        entries = Eliminate(matrix, out int unstableNode);
        if (unstableNode >= 0)
        {
            pivoted = Pivot(network, matrix, Array.IndexOf(NodeOf, unstableNode));
        }
    }

    public int[] NodeOf { get; }

    /// <summary>The node of the reference buses. Vectors have <c>Ground + 1</c> rows.</summary>
    public int Ground { get; }

    /// <summary>Replaces injections in MW by angles in radians. Each island's reference bus takes its imbalance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Solve(Span<double> values)
    {
        values[Ground] = 0;
        if (pivoted is not null)
        {
            // CSparse solves in a scratch array of its own.
            lock (pivoted)
            {
                pivoted.Solve(values[..Ground].ToArray(), values[..Ground]);
            }

            return;
        }

        fixed (double* x = values, inverse = inversePivots)
        fixed (Entry* first = entries)
        {
            Entry* end = first + entries.Length;
            for (Entry* e = first; e < end; e++)
            {
                x[e->Row] -= e->Factor * x[e->Column];
            }

            for (int k = 0, count = Ground; k < count; k++)
            {
                x[k] *= inverse[k];
            }

            for (Entry* e = end - 1; e >= first && e < end; e--)
            {
                x[e->Column] -= e->Factor * x[e->Row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Solve(LaneBuffer values)
    {
        if (pivoted is not null)
        {
            SolveLaneByLane(values);
            return;
        }

        values.Rows[Ground] = Vector512<double>.Zero;
        fixed (Vector512<double>* x = values.Rows)
        fixed (double* inverse = inversePivots)
        fixed (Entry* first = entries)
        {
            Entry* end = first + entries.Length;
            for (Entry* e = first; e < end; e++)
            {
                x[e->Row] -= x[e->Column] * e->Factor;
            }

            for (int k = 0, count = Ground; k < count; k++)
            {
                x[k] *= inverse[k];
            }

            for (Entry* e = end - 1; e >= first && e < end; e--)
            {
                x[e->Column] -= x[e->Row] * e->Factor;
            }
        }
    }

    private void SolveLaneByLane(LaneBuffer values)
    {
        double[] single = new double[Ground + 1];
        for (int lane = 0; lane < LaneBuffer.Lanes; lane++)
        {
            for (int k = 0; k <= Ground; k++)
            {
                single[k] = values[k, lane];
            }

            Solve(single);
            for (int k = 0; k <= Ground; k++)
            {
                values[k, lane] = single[k];
            }
        }
    }

    /// <summary>Each island's reference is its best-connected bus, which keeps the shift factors small.</summary>
    private int[] NumberWithoutReferences(Network network)
    {
        int[] nodeOf = new int[network.BusCount];
        for (int island = 0, next = 0; island < network.IslandCount; island++)
        {
            int reference = network.BusesIn[island][0];
            foreach (int bus in network.BusesIn[island])
            {
                reference = network.BranchesAt[bus].Length > network.BranchesAt[reference].Length ? bus : reference;
            }

            foreach (int bus in network.BusesIn[island])
            {
                nodeOf[bus] = bus == reference ? Ground : next++;
            }
        }

        return nodeOf;
    }

    private SparseMatrix Assemble(Network network)
    {
        int[] busOf = new int[Ground + 1], slotOf = new int[Ground + 1], start = new int[Ground + 1];
        int[] rows = new int[Ground + (2 * network.Branches.Length)];
        double[] values = new double[rows.Length];
        for (int bus = 0; bus < NodeOf.Length; bus++)
        {
            busOf[NodeOf[bus]] = bus;
        }

        for (int column = 0, count = 0; column < Ground; start[++column] = count)
        {
            int diagonal = count;
            rows[count++] = column;
            foreach (int l in network.BranchesAt[busOf[column]])
            {
                Branch branch = network.Branches[l];
                int row = NodeOf[branch.From + branch.To - busOf[column]];
                values[diagonal] += branch.Open ? 0 : branch.SusceptanceMw;
                if (!branch.Open && row != Ground)
                {
                    if (slotOf[row] <= diagonal)
                    {
                        rows[slotOf[row] = count++] = row;
                    }

                    values[slotOf[row]] -= branch.SusceptanceMw;
                }
            }
        }

        return new SparseMatrix(Ground, Ground, values[..start[Ground]], rows[..start[Ground]], start);
    }

    /// <summary>Computes L row by row. Row k reaches the nodes on the elimination tree's paths from its entries up to k.</summary>
    private Entry[] Eliminate(SparseMatrix matrix, out int unstableNode)
    {
        int[] start = matrix.ColumnPointers, rows = matrix.RowIndices;
        int[] parent = new int[Ground], seenBy = new int[Ground], reach = new int[Ground], newest = new int[Ground];
        double[] row = new double[Ground];
        var found = new Entry[4 * Ground];
        int[] older = new int[found.Length];
        int count = 0;
        for (int k = 0; k < Ground; k++)
        {
            (parent[k], seenBy[k], newest[k]) = (-1, k, -1);
            int top = Ground;
            double scale = 0;
            for (int p = start[k]; p < start[k + 1]; p++)
            {
                scale += Math.Abs(matrix.Values[p]);
                if (rows[p] > k)
                {
                    continue;
                }

                row[rows[p]] = matrix.Values[p];
                int length = 0;
                for (int i = rows[p]; seenBy[i] != k; i = parent[i])
                {
                    (parent[i], seenBy[i], reach[length++]) = (parent[i] < 0 ? k : parent[i], k, i);
                }

                Array.Copy(reach, 0, reach, top -= length, length);
            }

            if (count + Ground - top > found.Length)
            {
                Array.Resize(ref found, 2 * found.Length);
                Array.Resize(ref older, found.Length);
            }

            double pivot = row[k], largest = 0;
            row[k] = 0;
            foreach (int i in reach.AsSpan(top))
            {
                double value = row[i], factor = value * inversePivots[i];
                row[i] = 0;
                for (int p = newest[i]; p >= 0; p = older[p])
                {
                    row[found[p].Row] -= found[p].Factor * value;
                }

                pivot -= factor * value;
                largest = Math.Max(largest, Math.Abs(factor));
                (found[count], older[count]) = (new Entry(k, i, factor), newest[i]);
                newest[i] = count++;
            }

            if (!(largest <= LargestStableFactor && Math.Abs(pivot) > SmallestRelativePivot * scale))
            {
                unstableNode = k;
                return [];
            }

            inversePivots[k] = 1 / pivot;
        }

        unstableNode = -1;
        return ByHeight(found, count, parent);
    }

    /// <summary>Columns of equal height in the tree do not wait for each other, so the processor overlaps them.</summary>
    private Entry[] ByHeight(Entry[] found, int count, int[] parent)
    {
        int[] height = new int[Ground];
        for (int k = 0; k < Ground; k++)
        {
            if (parent[k] >= 0)
            {
                height[parent[k]] = Math.Max(height[parent[k]], height[k] + 1);
            }
        }

        var atHeight = new Incidence(Ground, count, p => (height[found[p].Column], -1));
        var sorted = new Entry[count];
        for (int h = 0, next = 0; next < count; h++)
        {
            foreach (int p in atHeight[h])
            {
                sorted[next++] = found[p];
            }
        }

        return sorted;
    }

    private SparseLU Pivot(Network network, SparseMatrix matrix, int suspectBus)
    {
        SparseLU factors;
        try
        {
            factors = SparseLU.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA, 1.0);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // CSparse reports a missing pivot with a plain Exception.
            throw new SingularNetworkException(suspectBus, -1);
        }

        double[] probe = new double[Ground], angles = new double[Ground + 1];
        for (int k = 0; k < Ground; k++)
        {
            probe[k] = Math.Sin(k + 1);
        }

        factors.Solve(probe, angles.AsSpan(0, Ground));
        foreach (Branch branch in network.Branches)
        {
            double reachMw = branch.SusceptanceMw * Math.Max(Math.Abs(angles[NodeOf[branch.From]]), Math.Abs(angles[NodeOf[branch.To]]));
            if (!branch.Open && !(Math.Abs(reachMw) < SingularFlowMw * network.BusCount))
            {
                throw new SingularNetworkException(suspectBus, -1);
            }
        }

        return factors;
    }

    private readonly struct Entry(int row, int column, double factor)
    {
        public readonly int Row = row;
        public readonly int Column = column;
        public readonly double Factor = factor;
    }
}
