using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static GrpcScreen.Engine.Tests.Support.Grids;

namespace GrpcScreen.Engine.Tests;

public sealed class EdgeCaseTests
{
    public static TheoryData<ScreeningMethod> Methods => [.. System.Enum.GetValues<ScreeningMethod>()];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task TimeLimitOfZero_RandomStudy_GivesAValidSet(int seed)
    {
        var request = RandomStudy.Draw(seed);
        request.Options.Method = (ScreeningMethod)(seed % 4);
        request.Options.TimeLimit = new Duration();
        Audit.Verify(request, await Calls.Screen(request), mayBeUndecided: true);
    }

    [Fact]
    public async Task TimeLimitOfZero_KeepsWhatIsUndecidedAndWarns()
    {
        var request = ThreeBus();
        request.Options.TimeLimit = new Duration();
        var answers = await Calls.ScreenAudited(request);

        Assert.Equal(Outcome.Sufficient, answers.Only.Summary.Outcome);
        Assert.InRange(answers.Only.Kept.Count, 3, 18);
        Assert.Equal("time-limit", Assert.Single(answers.Warnings).Code);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task DemandAboveCapacity_IsInfeasibleAndNamesTheIsland(ScreeningMethod method)
    {
        var request = Study([Line("l12", 1, 2, 0.1, 50), Line("l78", 7, 8, 0.1, 50)], [Unit("g1", 1, 90), Unit("g7", 7, 30)],
            [Demand("d8", 8, 42.5)]);
        request.Options = new Options { Method = method, RelaxLimits = true };
        var answers = await Calls.ScreenAudited(request);

        Assert.Equal(Outcome.Infeasible, answers.Only.Summary.Outcome);
        Assert.Empty(answers.Only.Kept);
        Assert.Matches("\"7\".* 12.5 MW", Assert.Single(answers.Warnings).Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task SideConstraintThatNoPointMeets_IsInfeasibleAndWarns(ScreeningMethod method)
    {
        var request = ThreeBus();
        request.Options.Method = method;
        Term[] supply = [new() { Generator = "g1", Coefficient = 1 }, new() { Generator = "g2", Coefficient = 1 }];
        request.Periods.Add(new Period { Id = "t", SideConstraints = { new Inequality { Terms = { supply }, UpperBound = 149 } } });
        var answers = await Calls.ScreenAudited(request);

        Assert.Equal(Outcome.Infeasible, answers.Only.Summary.Outcome);
        Assert.Equal("bounds-conflict", Assert.Single(answers.Warnings).Code);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task NoFreeVariable_IsSecureOrShortByTheOverload(ScreeningMethod method)
    {
        var request = Study([Line("a", 1, 2, 0.1, 50, 80), Line("b", 1, 2, 0.1, 50, 90)], [Unit("g", 1, 80)], [Demand("d", 2, 80)]);
        (request.Network.Generators[0].MinMw, request.Network.Generators[0].Commitment) = (80, Commitment.On);
        request.SingleOutages = new SingleOutages { Branches = true };
        request.Options.Method = method;
        Assert.NotEqual(Outcome.Infeasible, (await Calls.ScreenAudited(request)).Only.Summary.Outcome);

        request.Network.Branches[0].Rating.EmergencyMw = 73;
        var answer = (await Calls.ScreenAudited(request)).Only;
        Assert.Equal(["a Upper after branch:b"], answer.Names);
        Assert.InRange(Assert.Single(answer.Summary.Shortfalls).ExcessMw, 7, 7.1);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task NoBranches_LeavesOnlyGeneratorLimits(ScreeningMethod method)
    {
        // Either unit must be able to carry all of a demand between 60 and 120.
        var request = Study([], [Unit("small", 1, 100), Unit("large", 1, 150)], [Demand("d", 1, 90)]);
        request.SingleOutages = new SingleOutages { Branches = true, Generators = true };
        request.Periods.Add(new Period { Id = "t", LoadUncertainty = 1 / 3.0 });
        request.Options = new Options { Method = method, FlowBounds = true };
        Assert.Equal(0, (await Calls.ScreenAudited(request)).Only.Summary.Total);

        request.Options.GeneratorLimits = true;
        Assert.Contains("small Upper after generator:large", (await Calls.ScreenAudited(request)).Only.Names);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task OneBusAndNothingElse_KeepsNothing(ScreeningMethod method)
    {
        var request = new ScreenRequest { Network = new() { Buses = { new Bus { Id = "1" } } }, Options = new() { Method = method } };
        var summary = (await Calls.Screen(request)).Only.Summary;
        Assert.Equal((0L, 0L), (summary.Total, summary.Kept));
        Assert.NotEqual(Outcome.Infeasible, summary.Outcome);
    }

    [Fact]
    public async Task InfiniteOutput_IsAMillionMwAndWarned()
    {
        var request = ThreeBus();
        request.Network.Generators[0].MaxMw = double.PositiveInfinity;
        request.Network.Generators[1].MinMw = double.NegativeInfinity;
        var answers = await Calls.ScreenAudited(request);

        Assert.Equal(["l2 Upper after l1 out", "l3 Upper after l1 out"], answers.Only.Names);
        Assert.Equal("infinite-output", Assert.Single(answers.Warnings).Code);
    }

    [Fact]
    public async Task MemoryLimit_TooSmall_IsResourceExhausted()
    {
        var settings = Calls.OneThread with { MemoryLimitBytes = 16 };
        var study = ThreeBus();
        var check = new CheckDispatchRequest
        {
            Network = study.Network,
            Contingencies = { study.Contingencies },
            Checks = { new Check { Dispatch = Outputs(("g1", 150)) } },
        };
        Func<Task>[] calls =
            [() => Calls.Screen(study, settings), () => Calls.Check([check], settings), () => Calls.Reduce(new RandomPolyhedron(1).System, settings)];

        await Assert.AllAsync(calls, async call =>
            Assert.Equal(StatusCode.ResourceExhausted, (await Assert.ThrowsAsync<RpcException>(call)).StatusCode));
        Assert.Equal(2, (await Calls.Screen(study, settings with { MemoryLimitBytes = 16 << 20 })).Only.Kept.Count);
    }
}
