using static GrpcScreen.Engine.Tests.Support.Grids;

namespace GrpcScreen.Engine.Tests;

/// <summary>The flow bounds of the paper's two methods against its equations, on a rated grid without bridges.</summary>
public sealed class PaperBoundsTests
{
    private const double ToleranceMw = 0.001;

    private readonly ScreenRequest request = Study(
        [
            Line("l12", 1, 2, 0.10, 200, 210), Line("l13", 1, 3, 0.20, 50, 130), Line("l23", 2, 3, 0.15, 60, 70), Line("l24", 2, 4, 0.10, 220, 120),
            Line("l34", 3, 4, 0.25, 40, 60), Line("l45", 4, 5, 0.10, 50, 150), Line("l35", 3, 5, 0.30, 180, 90),
        ],
        [Unit("g1", 1, 200), Unit("g3", 3, 100), Unit("g5", 5, 120)],
        [Demand("d2", 2, 40), Demand("d4", 4, 70), Demand("d5", 5, 30)]);

    private readonly BruteForceStudy study;
    private readonly Region bounds;

    // The paper's x without the loads, which no row here holds: each entry with its limits l and u.
    private readonly Dictionary<string, (Affine Value, double Min, double Max)> entries;

    // Each row of the matrices F: flow after = flow before + factor * what the lost element carried.
    private readonly List<(Dictionary<string, double> Factors, Affine Value, double LimitMw)> rows = [];

    public PaperBoundsTests()
    {
        request.SingleOutages = new SingleOutages { Branches = true, Generators = true };
        study = new BruteForceStudy(request);
        bounds = study.Bounds(new Period());
        entries = request.Network.Branches.ToDictionary(b => b.Id, b => (study.Grid.Base.Flows[b.Id], -b.Rating.NormalMw, b.Rating.NormalMw));
        foreach (var unit in request.Network.Generators)
        {
            entries[unit.Id] = (study.Grid.Sum([new Term { Generator = unit.Id, Coefficient = 1 }]), 0, unit.MaxMw);
        }

        double[] probe = bounds.Probes()[0];
        foreach (var (contingency, state) in study.Cases)
        {
            string lost = contingency.Branches.Concat(contingency.Generators).Single();
            foreach (var branch in request.Network.Branches.Where(b => b.Id != lost))
            {
                var after = state!.Flows[branch.Id];
                double factor = (after - entries[branch.Id].Value).At(probe) / entries[lost].Value.At(probe);
                rows.Add((new() { [branch.Id] = 1, [lost] = factor }, after, branch.Rating.EmergencyMw));
            }
        }
    }

    [Fact]
    public Task CheapBounds_RatedGrid_AreEquations29And30() => AssertBounds(ScreeningMethod.CheapBounds, id =>
    {
        var (_, min, max) = entries[id];
        foreach (var (factors, _, limitMw) in rows.Where(row => Holds(row.Factors, id)))
        {
            var (other, factor) = factors.Single(e => e.Key != id);
            double[] rest = [factor * entries[other].Min, factor * entries[other].Max];
            double[] ends = [(limitMw - rest.Min()) / factors[id], (-limitMw - rest.Max()) / factors[id]];
            (min, max) = (Math.Max(min, ends.Min()), Math.Min(max, ends.Max()));
        }

        return (min, max);
    });

    [Fact]
    public Task AccurateBounds_RatedGrid_AreEquations22To24() => AssertBounds(ScreeningMethod.AccurateBounds, id =>
    {
        using var program = new RegionProgram(bounds
            .With(entries.Values.SelectMany(entry => new[] { entry.Value - entry.Max, (-1 * entry.Value) + entry.Min }))
            .With(rows.Where(row => Holds(row.Factors, id)).SelectMany(row => new[] { row.Value - row.LimitMw, (-1 * row.Value) - row.LimitMw })));
        return (-program.Maximum(-1 * entries[id].Value), program.Maximum(entries[id].Value));
    });

    private static bool Holds(Dictionary<string, double> factors, string id) => Math.Abs(factors.GetValueOrDefault(id)) > 1e-9;

    private async Task AssertBounds(ScreeningMethod method, Func<string, (double Min, double Max)> equations)
    {
        request.Options = new Options { Method = method, FlowBounds = true };
        var actual = (await Calls.ScreenAudited(request)).Only.FlowBounds;

        Assert.Equal(request.Network.Branches.Select(b => b.Id), actual.Select(b => b.Id));
        Assert.Contains(actual, bound => bound.MaxMw < entries[bound.Id].Max - 1);
        Assert.All(actual, bound =>
        {
            var (min, max) = equations(bound.Id);
            Assert.Equal(min, bound.MinMw, ToleranceMw);
            Assert.Equal(max, bound.MaxMw, ToleranceMw);
        });
    }
}
