using static GrpcScreen.Engine.Tests.Support.Grids;

namespace GrpcScreen.Engine.Tests;

/// <summary>Of identical rows exactly one stays: that of the base case, then the first in input order.</summary>
public sealed class DuplicateTests
{
    public static TheoryData<ScreeningMethod, bool> Routes => new()
    {
        { ScreeningMethod.Unspecified, true },
        { ScreeningMethod.Unspecified, false },
        { ScreeningMethod.Exhaustive, true },
    };

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task SeriesLines_KeepTheBaseCaseOfTheFirst(ScreeningMethod method, bool proofSearch)
    {
        // Losing either spur changes no flow, so each of three lines has the same row three times.
        var study = Transfer([Line("z", 2, 3, 0.3, 60), Line("y", 1, 2, 0.1, 60), Line("x", 3, 9, 0.7, 60), Line("spur1", 1, 4),
            Line("spur2", 1, 5)]);
        study.Contingencies.Add([Outage("spur1"), Outage("spur2")]);
        Assert.Equal(["z Upper"], await Kept(study, method, proofSearch));
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task ParallelLines_KeepTheFirstAfterTheFirstContingency(ScreeningMethod method, bool proofSearch)
    {
        var study = Transfer([Line("z", 1, 9, 0.3, 40), Line("y", 1, 9, 0.3, 40), Line("x", 1, 9, 0.3, 40), Line("w", 1, 9, 0.3, 40)]);
        study.Contingencies.Add([Outage("w"), Outage("x")]);
        Assert.Equal(["z Upper after w"], await Kept(study, method, proofSearch));
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task BaseCaseOfALaterLine_WinsOverAContingencyOfAnEarlierOne(ScreeningMethod method, bool proofSearch)
    {
        var study = Transfer([Line("a", 1, 2, 0.1, 60), Line("b", 1, 2, 0.1, 60), Line("last", 2, 9, 0.1, 60)]);
        study.Contingencies.Add([Outage("a"), Outage("b")]);
        Assert.Equal(["last Upper"], await Kept(study, method, proofSearch));
    }

    private static Contingency Outage(string branch) => new() { Id = branch, Branches = { branch } };

    private static ScreenRequest Transfer(Branch[] branches) => Study(branches, [Unit("g1", 1, 200), Unit("g9", 9, 200)], [Demand("d", 9, 150)]);

    private static async Task<string[]> Kept(ScreenRequest study, ScreeningMethod method, bool proofSearch)
    {
        study.Options.Method = method;
        return (await Calls.ScreenAudited(study, Calls.OneThread with { ProofSearch = proofSearch })).Only.Names;
    }
}
