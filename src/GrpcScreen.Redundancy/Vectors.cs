using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GrpcScreen.Redundancy;

/// <summary>Dense kernels on padded rows. Padding spares them a remainder loop, and being this small they compile in no time.</summary>
internal static class Vectors
{
    // Two of the widest vectors.
    private const int Block = 16;

    public static int Padded(int length) => (Math.Max(length, 1) + Block - 1) / Block * Block;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Of(double[] values) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> even = default, odd = default;
        fixed (double* a = left, b = right[..left.Length])
        {
            for (nint j = 0, step = Vector<double>.Count; j < left.Length; j += 2 * step)
            {
                even = Vector.MultiplyAddEstimate(Vector.Load(a + j), Vector.Load(b + j), even);
                odd = Vector.MultiplyAddEstimate(Vector.Load(a + j + step), Vector.Load(b + j + step), odd);
            }
        }

        return Vector.Sum(even + odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe double WeightedSquares(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        Vector<double> sum = default;
        fixed (double* v = values, w = weights[..values.Length])
        {
            for (nint j = 0; j < values.Length; j += Vector<double>.Count)
            {
                sum += Vector.Load(v + j) * Vector.Load(v + j) * Vector.Load(w + j);
            }
        }

        return Vector.Sum(sum);
    }

    /// <summary>Adds a multiple of the source to the target, which may be longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void AddScaled(Span<double> target, ReadOnlySpan<double> source, double weight)
    {
        var w = new Vector<double>(weight);
        fixed (double* t = target[..source.Length], s = source)
        {
            for (nint j = 0, step = Vector<double>.Count; j < source.Length; j += 2 * step)
            {
                Vector.MultiplyAddEstimate(Vector.Load(s + j), w, Vector.Load(t + j)).Store(t + j);
                Vector.MultiplyAddEstimate(Vector.Load(s + j + step), w, Vector.Load(t + j + step)).Store(t + j + step);
            }
        }
    }

    /// <summary>Subtracts a weighted sum of rows from the target, four rows to a pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void SubtractRows(double[] target, ReadOnlySpan<double[]> rows, ReadOnlySpan<double> weights)
    {
        int i = 0;
        for (; i + 4 <= rows.Length; i += 4)
        {
            Vector<double> wa = new(-weights[i]), wb = new(-weights[i + 1]), wc = new(-weights[i + 2]), wd = new(-weights[i + 3]);
            fixed (double* t = target, a = rows[i], b = rows[i + 1], c = rows[i + 2], d = rows[i + 3])
            {
                for (nint j = 0; j < target.Length; j += Vector<double>.Count)
                {
                    Vector<double> sum = Vector.MultiplyAddEstimate(Vector.Load(a + j), wa, Vector.Load(t + j));
                    sum = Vector.MultiplyAddEstimate(Vector.Load(b + j), wb, sum);
                    sum = Vector.MultiplyAddEstimate(Vector.Load(c + j), wc, sum);
                    Vector.MultiplyAddEstimate(Vector.Load(d + j), wd, sum).Store(t + j);
                }
            }
        }

        for (; i < rows.Length; i++)
        {
            AddScaled(target, rows[i], -weights[i]);
        }
    }
}
