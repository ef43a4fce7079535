using static GrpcScreen.Engine.Tests.Support.Grids;

namespace GrpcScreen.Engine.Tests;

/// <summary>Every way to open and close the branches of one grid, which random contingencies meet too seldom.</summary>
public sealed class SwitchingTests
{
    [Theory]
    [InlineData(IslandPolicy.Unspecified)]
    [InlineData(IslandPolicy.Independent)]
    public async Task EveryCombinationOfSwitches_GivesTheFlowsOfAFreshPowerFlow(IslandPolicy policy)
    {
        // A triangle 1-2-3 with the spurs 1-4 and 2-5-6. The last three branches are open.
        Branch[] branches =
        [
            Line("l12", 1, 2, 0.06), Line("l13", 1, 3, 0.08), Line("l23", 2, 3, 0.21), Line("l14", 1, 4, 0.37), Line("l25", 2, 5, 0.18),
            Line("l56", 5, 6, 0.11), Line("l45", 4, 5, 0.3), Line("l46", 4, 6, 0.13), Line("l36", 3, 6, 0.27),
        ];
        Array.ForEach(branches[6..], branch => branch.Open = true);
        branches[2].PhaseShiftDegrees = branches[4].PhaseShiftDegrees = branches[7].PhaseShiftDegrees = new Interval { Min = 2, Max = 2 };
        var request = Study(
            branches,
            [Unit("g1", 1, 200), Unit("g3", 3, 100), Unit("g5", 5, 50)],
            [Demand("d2", 2, 41), Demand("d4", 4, 23), Demand("d6", 6, 37)]);
        var dispatch = Outputs(("g1", 53), ("g3", 31), ("g5", 17));
        for (int switches = 0; switches < 1 << branches.Length; switches++)
        {
            var switched = branches.Where((_, i) => (switches >> i) % 2 == 1).ToList();
            request.Contingencies.Add(new Contingency
            {
                Id = "switch " + string.Join(' ', switched.Select(b => b.Id)),
                Branches = { switched.Where(b => !b.Open).Select(b => b.Id) },
                ClosedBranches = { switched.Where(b => b.Open).Select(b => b.Id) },
                IslandPolicy = policy,
            });
        }

        var flows = await Flows.At(request, dispatch);

        var study = new BruteForceStudy(request);
        double[] point = study.Grid.Point(dispatch);
        Assert.All(study.Cases, c => flows.Are(c.Contingency.Id, [.. branches.Select(b => c.State?.Flows.GetValueOrDefault(b.Id)?.At(point) ?? 0)]));
    }
}
