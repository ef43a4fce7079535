using GrpcScreen.Lp;
using MathNet.Numerics.LinearAlgebra;

namespace GrpcScreen.Engine.Tests.Oracle;

/// <summary>A finite box, with rows that equal 0 and rows that are at most 0.</summary>
internal sealed record Region(double[] Lower, double[] Upper, IReadOnlyList<Affine> Equalities, IReadOnlyList<Affine> Inequalities)
{
    public Region With(IEnumerable<Affine> rows) => this with { Inequalities = [.. Inequalities, .. rows] };

    /// <summary>How far a point is outside.</summary>
    public double Excess(double[] point) => point.Select((value, i) => Math.Max(Lower[i] - value, value - Upper[i]))
        .Concat(Equalities.Select(row => Math.Abs(row.At(point)))).Concat(Inequalities.Select(row => row.At(point))).Append(0).Max();

    public double BoxMaximum(Affine row) => row.At([.. row.Slopes.Select((slope, i) => slope > 0 ? Upper[i] : Lower[i])]);

    /// <summary>The least that the worst of these rows can be in the region, down to -1. Positive infinity if the region is empty.</summary>
    public double LeastExcess(IEnumerable<Affine> rows)
    {
        static Affine Widen(Affine row, double slope) => new([.. row.Slopes, slope], row.Constant);
        var lifted = new Region(
            [.. Lower, -1],
            [.. Upper, 1e9],
            [.. Equalities.Select(row => Widen(row, 0))],
            [.. Inequalities.Select(row => Widen(row, 0)), .. rows.Select(row => Widen(row, -1))]);
        using var program = new RegionProgram(lifted);
        return -program.Maximum(Widen(Affine.Zero(Lower.Length), -1));
    }

    /// <summary>Random points that meet the equalities and the fixed variables. Two rows that agree on them are the same constraint.</summary>
    public List<double[]> Probes()
    {
        var random = new Random(1);
        var movable = Matrix<double>.Build.Dense(Equalities.Count, Lower.Length, (row, i) => Lower[i] < Upper[i] ? Equalities[row].Slopes[i] : 0);
        var correction = movable.Exists(slope => slope != 0) ? movable.PseudoInverse() : movable.Transpose();
        return [.. Enumerable.Range(0, 4).Select(_ =>
        {
            double[] point =
                [.. Lower.Select((lower, i) => lower < Upper[i] ? random.Between(Math.Max(lower, -500), Math.Min(Upper[i], 500)) : lower)];
            var residual = Vector<double>.Build.DenseOfEnumerable(Equalities.Select(row => row.At(point)));
            return (Vector<double>.Build.Dense(point) - (correction * residual)).ToArray();
        })];
    }
}

/// <summary>A region held in HiGHS.</summary>
internal sealed class RegionProgram : IDisposable
{
    private const double Rounding = 1e-12;

    private readonly Region region;
    private readonly ILinearProgram program;

    public RegionProgram(Region region)
    {
        this.region = region;
        program = LpBackends.BuiltIn[0].Create(region.Lower, region.Upper);
        foreach (var (index, row) in region.Inequalities.Concat(region.Equalities).Index())
        {
            program.AddRow(Clean(row), -row.Constant, equality: index >= region.Inequalities.Count);
        }
    }

    /// <summary>Negative infinity if the region is empty.</summary>
    public double Maximum(Affine row)
    {
        double[] point = new double[region.Lower.Length];
        var status = program.Maximise(Clean(row), point, new double[region.Inequalities.Count + region.Equalities.Count], default);
        return status switch
        {
            LpStatus.Optimal => row.At(point),
            LpStatus.Infeasible => double.NegativeInfinity,
            _ => throw new InvalidOperationException($"The oracle's own LP ended as {status}."),
        };
    }

    /// <summary>How far an inequality of the region could be exceeded if it were left out.</summary>
    public double MaximumWithout(int inequality)
    {
        var row = region.Inequalities[inequality];
        program.SetLimit(inequality, double.PositiveInfinity);
        double maximum = Maximum(row);
        program.SetLimit(inequality, -row.Constant);
        return maximum;
    }

    public void Dispose() => program.Dispose();

    private static double[] Clean(Affine row) => Array.ConvertAll(row.Slopes, slope => Math.Abs(slope) < Rounding ? 0 : slope);
}
