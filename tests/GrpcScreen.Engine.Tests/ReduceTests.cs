using System.Globalization;

namespace GrpcScreen.Engine.Tests;

/// <summary>Reduce against cddlib's exact vertices and rays. A test's name holds the seed that draws its system.</summary>
public sealed class ReduceTests
{
    private const int SystemCount = 150;
    private const double Tolerance = 0.001;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, SystemCount)];

    [SkippableTheory]
    [MemberData(nameof(Seeds))]
    public async Task Reduce_RandomPolyhedron_AgreesWithCddlib(int seed)
    {
        var polyhedron = new RandomPolyhedron(seed);
        var reduction = await Calls.Reduce(polyhedron.System, Calls.OneThread with { ProofSearch = seed % 4 != 0 });
        int[] kept = [.. reduction.Kept.Select(id => int.Parse(id, CultureInfo.InvariantCulture))];
        var described = await polyhedron.Enumerate(kept);

        Assert.Equal(kept.Distinct().Order(), kept);
        Assert.Equal((polyhedron.Inequalities.Length, kept.Length), (reduction.Summary.Total, reduction.Summary.Kept));
        foreach (var (index, row) in polyhedron.Inequalities.Index())
        {
            double excess = polyhedron.Scales[index] * described.Excess(row);
            Assert.True(excess <= Tolerance, $"Row {index} is wrongly dropped: it can be exceeded by {excess}.");
        }

        Assert.Equal(described.IsEmpty ? Outcome.Infeasible : Outcome.Minimal, reduction.Summary.Outcome);
        foreach (int index in described.IsEmpty ? [] : kept)
        {
            var others = await polyhedron.Enumerate(kept.Where(other => other != index));
            Assert.True(others.Excess(polyhedron.Inequalities[index]) > 0, $"Row {index} is kept, yet the others imply it.");
        }
    }

    [SkippableFact]
    public async Task RandomPolyhedra_Together_HoldEachShape()
    {
        var counts = new Dictionary<string, int>();
        foreach (var polyhedron in Enumerable.Range(0, SystemCount).Select(seed => new RandomPolyhedron(seed)))
        {
            var rows = polyhedron.Inequalities;
            var whole = await polyhedron.Enumerate(Enumerable.Range(0, rows.Length));
            (string, bool)[] shapes =
            [
                ("empty", whole.IsEmpty),
                ("bounded", !whole.IsEmpty && whole.IsBounded),
                ("unbounded", !whole.IsEmpty && !whole.IsBounded),
                ("without interior", rows.Any(row => row.Coefficients.Any(c => c != 0) && whole.Excess(RandomPolyhedron.Times(-1, row)) == 0)),
                ("with a free variable", polyhedron.System.Variables.Any(variable => variable.Range is null)),
                ("with equalities", polyhedron.Equalities.Length > 0),
                ("with duplicate faces",
                    rows.Where(row => whole.Excess(row) == 0).CountBy(row => string.Join(' ', row.Coefficients)).Any(e => e.Value > 1)),
                ("badly scaled", polyhedron.Scales.Max() / polyhedron.Scales.Min() > 1e11),
            ];
            foreach (var (shape, present) in shapes)
            {
                counts[shape] = counts.GetValueOrDefault(shape) + (present ? 1 : 0);
            }
        }

        Assert.All(counts, count => Assert.True(count.Value >= 10, $"Only {count.Value} systems are {count.Key}."));
    }

    [Fact]
    public async Task Reduce_SystemInPieces_KeepsTheFirstOfEachFace()
    {
        // The triangle x, y >= 0, x + y <= 1, with its long side twice, a row through a corner and a row far off.
        var reduction = await Calls.Reduce(
        [
            new ReduceRequest { System = new() { Inequalities = { Row("corner", 1, 0, 1), Row("long", 2, 2, 2), Row("left", -1, 0, 0) } } },
            new ReduceRequest { System = new() { Variables = { new Variable() }, Inequalities = { Row("long again", 1, 1, 1) } } },
            new ReduceRequest { System = new() { Variables = { new Variable() }, Inequalities = { Row("bottom", 0, -1, 0), Row("far", 1, -1, 9) } } },
        ]);
        Assert.Equal(["long", "left", "bottom"], reduction.Kept);
        Assert.Equal(Outcome.Minimal, reduction.Summary.Outcome);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    [InlineData(1e-8)]
    public async Task Reduce_RowThatBindsOnlyFarAway_IsKept(double slope)
    {
        // y <= 1 - slope * x cuts into y <= 0 only past x = 1 / slope, and then without limit.
        var system = new LinearSystem { Variables = { new Variable(), new Variable() }, Inequalities = { Row("flat", 0, 1, 0), Row("tilted", slope, 1, 1) } };
        Assert.Equal(["flat", "tilted"], (await Calls.Reduce(system)).Kept);
    }

    private static Row Row(string id, double x, double y, double rightSide) =>
        new() { Id = id, Variables = { 0, 1 }, Coefficients = { x, y }, RightSide = rightSide };
}
