using System.Globalization;
using GrpcScreen.Server;

namespace GrpcScreen.Engine.Tests;

/// <summary>A back end that fails or lies may cost minimality, never safety.</summary>
public sealed class FaultyBackendTests
{
    public static TheoryData<SolverFault, int> FaultsAndSeeds()
    {
        var data = new TheoryData<SolverFault, int>();
        foreach (var fault in Enum.GetValues<SolverFault>())
        {
            for (int i = 0; i < 12; i++)
            {
                data.Add(fault, (12 * (int)fault) + i);
            }
        }

        return data;
    }

    [Theory]
    [MemberData(nameof(FaultsAndSeeds))]
    public async Task Screen_FaultyBackend_DropsNothingWrongly(SolverFault fault, int seed)
    {
        var request = RandomStudy.Draw(seed);
        request.Options.Method = new[] { ScreeningMethod.Unspecified, ScreeningMethod.Unspecified, ScreeningMethod.Exhaustive }[seed % 3];
        var answers = await Calls.Screen(request, With(new FaultyBackend(fault, honestSolves: seed % 4 * 3)));

        Audit.Verify(request, answers, mayBeUndecided: true);
        if (answers.Periods.Values.Any(answer =>
            answer.Summary is { Outcome: Outcome.Sufficient } or { Kept: > 0, Outcome: Outcome.Infeasible, Shortfalls.Count: 0 }))
        {
            Assert.Contains(answers.Warnings, IsAboutProofs);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(FaultsAndSeeds))]
    public async Task Reduce_FaultyBackend_DropsNothingWrongly(SolverFault fault, int seed)
    {
        var polyhedron = new RandomPolyhedron(seed);
        var reduction = await Calls.Reduce(polyhedron.System, With(new FaultyBackend(fault, honestSolves: seed % 4 * 3)));
        var described = await polyhedron.Enumerate(reduction.Kept.Select(id => int.Parse(id, CultureInfo.InvariantCulture)));

        Assert.All(polyhedron.Inequalities.Index(), row => Assert.True(polyhedron.Scales[row.Index] * described.Excess(row.Item) <= 0.001));
        Assert.True(reduction.Summary.Outcome != Outcome.Infeasible || described.IsEmpty);
        Assert.True(reduction.Summary.Outcome != Outcome.Sufficient || reduction.Warnings.Exists(IsAboutProofs));
    }

    [Theory]
    [InlineData(SolverFault.GivesUp)]
    [InlineData(SolverFault.ClaimsInfeasible)]
    [InlineData(SolverFault.ClaimsUnbounded)]
    [InlineData(SolverFault.ReturnsNaN)]
    public async Task Screen_BackendThatSolvesNothing_IsSufficientAndWarns(SolverFault fault)
    {
        var backend = new FaultyBackend(fault);
        var answers = await Calls.ScreenAudited(Grids.ThreeBus(), With(backend));

        Assert.True(backend.HasLied);
        Assert.Equal(Outcome.Sufficient, answers.Only.Summary.Outcome);
        Assert.Contains(answers.Warnings, IsAboutProofs);
    }

    private static bool IsAboutProofs(Warning warning) => warning.Code is "lp-failed" or "not-proved-minimal";

    private static EngineSettings With(FaultyBackend backend) => Calls.OneThread with { Backends = [backend], ProofSearch = false };
}
