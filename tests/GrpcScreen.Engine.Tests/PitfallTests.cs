using static GrpcScreen.Engine.Tests.Support.Grids;

namespace GrpcScreen.Engine.Tests;

/// <summary>Kinds of grid that have broken other tools, each with flows worked out on paper.</summary>
public sealed class PitfallTests
{
    // What one degree drives round a loop of 1 pu on 100 MVA.
    private const double MwPerDegree = 100 * Math.PI / 180;

    [Fact]
    public async Task Bridge_WhoseFactorRoundsBesideOne_IslandsItsLoad()
    {
        var study = WithOutages(
            [Line("l12", 1, 2, 0.07), Line("l13", 1, 3, 0.11), Line("l23", 2, 3, 0.13), Line("l34", 3, 4, 1 / 3.0)],
            [Demand("d3", 3, 31), Demand("d4", 4, 62)]);
        var flows = await Flows.At(study, Outputs(("g", 93)));
        flows.Are("", 33, 60, 33, 62);
        flows.Are("branch:l34", 11, 20, 11, 0);
        Assert.Empty(flows.WarningCodes);
    }

    [Fact]
    public async Task StiffLine_ThatLooksLikeABridge_HandsItsFlowToTheWeakOne()
    {
        var study = WithOutages([Line("stiff", 1, 2, 0), Line("weak", 1, 2, 10)], [Demand("d", 2, 100)]);
        (await Flows.At(study, Outputs(("g", 100)))).Are("branch:stiff", 0, 100);
    }

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(907, 12, 40)]
    [InlineData(9_000_000_000_000, 2_147_483_648, -5)]
    public async Task BusNumbers_WhateverTheyAre_GiveTheSameFlows(long one, long two, long three)
    {
        var study = Study([Line("a", one, two), Line("b", one, three), Line("c", two, three)], [Unit("g", one, 200)], [Demand("d", three, 90)]);
        (await Flows.At(study, Outputs(("g", 90)))).Are("", 30, 60, 30);
    }

    [Fact]
    public async Task NegativeReactance_KeepsItsSign()
    {
        // 0.3 - 0.2 against 0.2 takes two thirds. With the sign lost it would take two sevenths.
        var study = WithOutages([Line("l12", 1, 2, 0.3), Line("l23", 2, 3, -0.2), Line("l13", 1, 3, 0.2)], [Demand("d", 3, 90)]);
        var flows = await Flows.At(study, Outputs(("g", 90)));
        flows.Are("", 60, 60, 30);
        flows.Are("branch:l23", 0, 0, 90);
    }

    [Fact]
    public async Task ZeroReactance_IsTinyAndWarned()
    {
        var study = WithOutages([Line("l12", 1, 2, 0), Line("l23", 2, 3), Line("l13", 1, 3)], [Demand("d", 3, 100)]);
        var flows = await Flows.At(study, Outputs(("g", 100)));
        const double ThroughMw = 100 * 0.1 / 0.200001;
        flows.Are("", ThroughMw, ThroughMw, 100 - ThroughMw);
        flows.Are("branch:l12", 0, 0, 100);
        Assert.Equal(["zero-reactance"], flows.WarningCodes);
    }

    [Fact]
    public async Task ElementsOutOfService_CarryNothingAndAreNoContingency()
    {
        var study = Study(
            [Line("open", 1, 2, 0.1, 1), Line("a", 1, 2, 0.1, 80, 60), Line("b", 1, 2, 0.1, 80, 70)],
            [Unit("off", 2, 500), Unit("g1", 1, 100), Unit("g2", 2, 100)],
            [Demand("d", 2, 100)]);
        study.Network.Branches[0].Open = true;
        study.Network.Generators[0].Commitment = Commitment.Off;
        study.SingleOutages = new SingleOutages { Branches = true, Generators = true };

        var flows = await Flows.At(study, Outputs(("g1", 40), ("g2", 60)));
        flows.Are("", 0, 20, 20);
        flows.Are("generator:g2", 0, 50, 50);
        var answer = (await Calls.ScreenAudited(study)).Only;
        Assert.Equal(2 * 2 * (1 + 2 + 2), answer.Summary.Total);
        Assert.Equal(["a Upper after branch:b"], answer.Names);
    }

    [Fact]
    public async Task FixedShift_BesideParallelLines_CirculatesUntilItIsLost()
    {
        var study = WithOutages([Line("shifter", 1, 2), Line("a", 1, 2), Line("b", 1, 2)], [Demand("d", 2, 90)]);
        study.Network.Branches[0].PhaseShiftDegrees = new Interval { Min = 3, Max = 3 };
        var flows = await Flows.At(study, Outputs(("g", 90)));
        const double BeforeMw = 3 * MwPerDegree / 0.15, AfterMw = 3 * MwPerDegree / 0.2;
        flows.Are("", 30 - BeforeMw, 30 + (BeforeMw / 2), 30 + (BeforeMw / 2));
        flows.Are("branch:b", 45 - AfterMw, 45 + AfterMw, 0);
        flows.Are("branch:shifter", 0, 45, 45);
    }

    [Fact]
    public async Task Tap_ScalesTheReactance()
    {
        var study = WithOutages([Line("transformer", 1, 2), Line("line", 1, 2)], [Demand("d", 2, 105)]);
        study.Network.Branches[0].TapRatio = 1.1;
        (await Flows.At(study, Outputs(("g", 105)))).Are("", 50, 55);
    }

    [Fact]
    public async Task SeveralIslands_EachPicksUpItsOwnLoss()
    {
        var study = Study(
            [Line("l12", 1, 2), Line("l34", 3, 4)],
            [Unit("g1", 1, 100), Unit("g2", 2, 100), Unit("g3", 3, 100), Unit("g4", 4, 100)],
            [Demand("d2", 2, 50), Demand("d4", 4, 70)]);
        study.SingleOutages = new SingleOutages { Generators = true };
        var flows = await Flows.At(study, Outputs(("g1", 20), ("g2", 30), ("g3", 10), ("g4", 60)));
        flows.Are("generator:g2", 50, 10);
        flows.Are("generator:g4", 20, 70);
    }

    [Fact]
    public async Task SmallOutageFactor_TimesALargeFlow_StillBinds()
    {
        // The weak line takes a millionth of the flow, and twice that once a is lost: 0.1 MW of 100,000, then 0.2 MW.
        var study = Study(
            [Line("a", 1, 2, 0.002), Line("b", 1, 2, 0.002), Line("weak", 1, 2, 1000, 0.15)],
            [Unit("g1", 1, 1e5), Unit("g2", 2, 1e5)],
            [Demand("d", 2, 1e5)]);
        study.Contingencies.Add(new Contingency { Id = "a out", Branches = { "a" } });
        var kept = Assert.Single((await Calls.Screen(study)).Only.Kept);
        Assert.Equal("weak Upper after a out", LimitName.Of(kept).ToString());
        Assert.Equal(0.002 / 1000.002, kept.Inequality.Terms.Single(term => term.Branch == "a").Coefficient, 1e-12);
    }

    [Fact]
    public async Task RatingOfZero_IsNoLimit()
    {
        var summary = (await Calls.Screen(WithOutages([Line("a", 1, 2), Line("b", 1, 2)], [Demand("d", 2, 100)]))).Only.Summary;
        Assert.Equal((Outcome.Minimal, 0L, 0L), (summary.Outcome, summary.Total, summary.Kept));
    }

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(1, 3, 2)]
    [InlineData(2, 1, 3)]
    [InlineData(2, 3, 1)]
    [InlineData(3, 1, 2)]
    [InlineData(3, 2, 1)]
    public async Task BusWhoseSusceptancesCancel_NeedsPivoting(long source, long middle, long sink)
    {
        // The path through the middle bus has no reactance in all, so it takes everything.
        var study = Study(
            [Line("line", source, middle), Line("capacitor", middle, sink, -0.1), Line("direct", source, sink, 0.2)],
            [Unit("g", source, 200)],
            [Demand("d", sink, 80)]);
        study.SingleOutages = new SingleOutages { Branches = true };
        var flows = await Flows.At(study, Outputs(("g", 80)));
        flows.Are("", 80, 80, 0);
        flows.Are("branch:line", 0, 0, 80);
        flows.Are("branch:direct", 80, 80, 0);
    }

    private static ScreenRequest WithOutages(Branch[] branches, Load[] loads)
    {
        var study = Study(branches, [Unit("g", 1, 200)], loads);
        study.SingleOutages = new SingleOutages { Branches = true };
        return study;
    }
}
