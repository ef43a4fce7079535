namespace GrpcScreen.Engine.Tests.Generators;

/// <summary>Rows of small whole numbers around one point, so that ties and degenerate vertices are common.</summary>
internal sealed class RandomPolyhedron
{
    private readonly Random random;
    private readonly int[] centre;

    public RandomPolyhedron(int seed)
    {
        random = RandomExtensions.Seeded(seed);
        centre = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Next(-5, 6))];
        double boundedShare = random.Pick([0, 0, 0.5, 1]);
        for (int i = 0; i < centre.Length; i++)
        {
            var range = new Interval { Min = -End(i, -1, boundedShare), Max = End(i, 1, boundedShare) };
            System.Variables.Add(new Variable { Range = double.IsInfinity(range.Min) && double.IsInfinity(range.Max) ? null : range });
        }

        Equalities = [.. Enumerable.Range(0, random.Pick([0, 0, 1, 2])).Select(_ => Draw(slack: 0))];
        var rows = Enumerable.Range(0, random.Next(2, 16)).Select(_ => Draw(random.Next(1, 15))).ToList();
        rows.AddRange(random.Some(rows, 0.15).Select(row => Times(random.Pick([1, 2]), row)));
        if (random.Pick([0, 0, 0, 1, 2]) is > 0 and int kind)
        {
            // Three rows that sum to 0 <= 0 leave no interior. Summing to 0 <= -1, they leave no point.
            var (one, two) = (Draw(slack: 0), Draw(slack: 0));
            rows.AddRange([one, two, new([.. one.Coefficients.Zip(two.Coefficients, (a, b) => -a - b)], 1 - kind - one.RightSide - two.RightSide)]);
        }

        Inequalities = [.. rows];
        random.Shuffle(Inequalities);
        bool badlyScaled = random.Chance(0.4);
        double Scale() => badlyScaled ? Math.Pow(10, random.Next(-6, 7)) : 1;
        Scales = [.. Inequalities.Select(_ => Scale())];
        System.Equalities.Add(Equalities.Select(row => ToRow("", row, Scale())));
        System.Inequalities.Add(Inequalities.Select((row, i) => ToRow($"{i}", row, Scales[i])));
    }

    /// <summary>The rows as sent: scaled, and each inequality named by its position.</summary>
    public LinearSystem System { get; } = new();

    public List<ExactRow> Ranges { get; } = [];

    public ExactRow[] Equalities { get; }

    public ExactRow[] Inequalities { get; }

    public double[] Scales { get; }

    public Task<Cddlib> Enumerate(IEnumerable<int> inequalities) =>
        Cddlib.Enumerate(centre.Length, Equalities, Ranges.Concat(inequalities.Select(i => Inequalities[i])));

    public static ExactRow Times(int factor, ExactRow row) => new([.. row.Coefficients.Select(c => factor * c)], factor * row.RightSide);

    private static Row ToRow(string id, ExactRow row, double scale) => new()
    {
        Id = id,
        Variables = { row.Coefficients.Index().Where(e => e.Item != 0).Select(e => e.Index) },
        Coefficients = { row.Coefficients.Where(c => c != 0).Select(c => scale * c) },
        RightSide = scale * row.RightSide,
    };

    private double End(int variable, int sign, double boundedShare)
    {
        if (!random.Chance(boundedShare))
        {
            return double.PositiveInfinity;
        }

        Ranges.Add(new ExactRow([.. centre.Select((_, i) => i == variable ? sign : 0)], (sign * centre[variable]) + random.Next(8)));
        return Ranges[^1].RightSide;
    }

    private ExactRow Draw(int slack)
    {
        int[] coefficients = [.. centre.Select(_ => random.Chance(0.25) ? 0 : random.Next(-4, 5))];
        return new ExactRow(coefficients, coefficients.Zip(centre, (c, x) => c * x).Sum() + slack);
    }
}
