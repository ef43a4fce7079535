using System.Numerics;
using System.Runtime.CompilerServices;

namespace GrpcScreen.Redundancy.Proofs;

/// <summary>A row written out over the variables.</summary>
internal sealed class DenseRow
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseRow(Polyhedron polyhedron, int id, double[] coefficients, double limit)
    {
        (Id, Coefficients, Limit, IsEquality) = (id, coefficients, limit, id < polyhedron.EqualityCount);
        Span<Vector<double>> row = Vectors.Of(coefficients), size = Vectors.Of(polyhedron.Size), range = Vectors.Of(polyhedron.Range);
        Vector<double> magnitude = default, squares = default, spread = default;
        for (int j = 0; j < row.Length; j++)
        {
            magnitude += Vector.Abs(row[j]) * size[j];
            squares += row[j] * row[j];
            Vector<double> w = Vector.Min(range[j], new Vector<double>(Cap));
            spread += row[j] * row[j] * (Mode == 1 ? w : w * w);
        }

        Magnitude = Math.Abs(limit) + Vector.Sum(magnitude);
        Norm = Math.Sqrt(Vector.Sum(squares));
        Weight = 1 / Math.Max(Mode == 0 ? Norm : Math.Sqrt(Vector.Sum(spread)), 1e-9);
    }

    public static readonly int Mode = Knob.Int("MODE", 0);
    public static readonly double Cap = Knob.Num("CAP", 1000);

    public double Weight { get; }

    public int Id { get; }

    public double[] Coefficients { get; }

    public double Limit { get; }

    public bool IsEquality { get; }

    public double Norm { get; }

    /// <summary>The sum of the largest magnitudes of its terms, which rounding errors are proportional to.</summary>
    public double Magnitude { get; }
}
