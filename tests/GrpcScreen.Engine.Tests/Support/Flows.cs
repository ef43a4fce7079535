namespace GrpcScreen.Engine.Tests.Support;

/// <summary>The engine's flows at one dispatch, read from the violations of a tiny rating on every branch.</summary>
internal sealed class Flows(Network network, CheckDispatchResponse response)
{
    private const double RatingMw = 1e-4;

    public IEnumerable<string> WarningCodes => response.Warnings.Select(warning => warning.Code);

    public static async Task<Flows> At(ScreenRequest study, Dispatch dispatch)
    {
        study = study.Clone();
        study.Options = new Options { ToleranceMw = 1e-6 };
        var ratings = study.Network.Branches.Select(b => new BranchRating { Branch = b.Id, Rating = new Rating { NormalMw = RatingMw } });
        return new Flows(study.Network,
            Assert.Single(await Calls.Check(study, new Check { Dispatch = dispatch, Ratings = { ratings }, MaxViolations = 10_000 })));
    }

    /// <param name="contingency">Empty for the base case.</param>
    /// <param name="expectedMw">In the order of the network's branches.</param>
    public void Are(string contingency, params double[] expectedMw)
    {
        var actualMw = network.Branches.Select(branch => response.Violations
            .Where(v => v.Constraint.Branch == branch.Id && v.Constraint.Contingency == contingency)
            .Sum(v => (v.Constraint.Side == Side.Upper ? 1 : -1) * (v.ExcessMw + RatingMw)));
        Assert.Equal(expectedMw, actualMw, (expected, actual) => Math.Abs(expected - actual) <= Audit.RoundingMw);
    }
}
