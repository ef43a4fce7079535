namespace GrpcScreen.Lp.Tests;

/// <summary>A boxed program with one balance row that the origin satisfies, and a copy of it to judge answers by duality.</summary>
internal sealed class RandomProgram : IDisposable
{
    private const double Tolerance = 1e-6;
    private const double HalfWidth = 100;

    private readonly Random random;
    private readonly ILinearProgram program;
    private readonly List<double[]> rows = [];
    private readonly List<double> limits = [];

    public RandomProgram(ILpBackend backend, int seed, int variables)
    {
        random = new Random(seed);
        program = backend.Create([.. Enumerable.Repeat(-HalfWidth, variables)], [.. Enumerable.Repeat(HalfWidth, variables)]);
        Add([.. Enumerable.Repeat(1.0, variables)], 0, equality: true);
    }

    public void AddRows(int count)
    {
        for (int added = 0; added < count; added++)
        {
            Add(RandomVector(), RandomLimit(), equality: false);
        }
    }

    public void MoveALimit()
    {
        if (rows.Count > 1)
        {
            int row = random.Next(1, rows.Count);
            limits[row] = random.Next(2) == 0 ? double.PositiveInfinity : RandomLimit();
            program.SetLimit(row, limits[row]);
        }
    }

    /// <summary>An optimum must be feasible, and its multipliers must prove that nothing is better.</summary>
    public LpStatus MaximiseAndCertify(CancellationToken cancellation)
    {
        double[] cost = RandomVector(), point = new double[cost.Length], multipliers = new double[rows.Count];
        var status = program.Maximise(cost, point, multipliers, cancellation);
        if (status != LpStatus.Optimal)
        {
            return status;
        }

        Assert.All(point, value => Assert.InRange(value, -HalfWidth - Tolerance, HalfWidth + Tolerance));
        Assert.Equal(0, point.Sum(), Tolerance);
        double[] reduced = [.. cost];
        double bound = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            Assert.True(Dot(rows[row], point) <= limits[row] + Tolerance);
            Assert.True(row == 0 || multipliers[row] >= -Tolerance);
            if (double.IsFinite(limits[row]))
            {
                bound += multipliers[row] * limits[row];
                reduced = [.. reduced.Zip(rows[row], (left, coefficient) => left - (multipliers[row] * coefficient))];
            }
        }

        Assert.Equal(bound + (HalfWidth * reduced.Sum(Math.Abs)), Dot(cost, point), HalfWidth * Tolerance);
        return status;
    }

    public void Dispose() => program.Dispose();

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    private void Add(double[] row, double limit, bool equality)
    {
        Assert.Equal(rows.Count, program.AddRow(row, limit, equality));
        rows.Add(row);
        limits.Add(limit);
    }

    private double RandomLimit() => 50 * random.NextDouble();

    private double[] RandomVector() => [.. rows[0].Select(_ => random.Next(4) == 0 ? 0 : (2 * random.NextDouble()) - 1)];
}
