using static GrpcScreen.Engine.Tests.Support.Grids;

namespace GrpcScreen.Engine.Tests;

/// <summary>
/// Examples 1 to 5 of Madani, Lavaei and Baldick. All lines are alike, so each value follows from one rule:
/// in a triangle, the flow from bus i to bus j is a third of (injection at i - injection at j).
/// </summary>
public sealed class PaperExampleTests
{
    [Fact]
    public async Task NineBus_BaseCase_HasTheFlowsOfTwoTriangles()
    {
        // Injections into the triangles: 90, 0, -90 at buses 1, 2, 4 and 60, -90, 30 at buses 5, 6, 7.
        (await NineBusFlows(new Contingency())).Are("", 30, 30, 60, 50, 15, 10, 30, 30, 40, 10);
    }

    [Fact]
    public async Task Example1_TwoLinesOut_LeavesATree()
    {
        (await NineBusFlows(new Contingency { Branches = { "l1", "l4" } })).Are("c", 0, 30, 90, 0, 15, 60, 0, 30, 90, 10);
    }

    [Fact]
    public async Task Example2_TwoGeneratorsOut_OthersPickUpByCapacity()
    {
        // 135 MW are shared 200 : 150 : 100, which takes g2, g3 and g5 to 105, 75 and 60.
        (await NineBusFlows(new Contingency { Generators = { "g1", "g4" } })).Are("c", -30, -15, 30, 40, 30, -10, 60, 30, 50, 10);
    }

    [Fact]
    public async Task Example3_Islanding_EqualsLosingTheLoadsAndOneLine()
    {
        // 120 MW of load go, 16% of all capacity, which takes the generators to 58, 13, 6, 29 and 14.
        double[] expectedMw = [58, 54, 0, 106 / 3.0, 17, 32 / 3.0, 0, 0, 74 / 3.0, 0];
        (await NineBusFlows(new Contingency { Branches = { "l3", "l7", "l8" } })).Are("c", expectedMw);
        (await NineBusFlows(new Contingency { Branches = { "l3" }, Loads = { "d4", "d8", "d9" } })).Are("c", expectedMw);
    }

    [Fact]
    public async Task Example4_Disconnection_EachPartBalancesAlone()
    {
        // g3 rises by the 30 MW that l2 carried. The others fall by as much, to 80, 35, 40 and 25.
        var disconnection = new Contingency { Branches = { "l2" }, IslandPolicy = IslandPolicy.Independent };
        (await NineBusFlows(disconnection)).Are("c", 70 / 3.0, 0, 170 / 3.0, 155 / 3.0, 25, 40 / 3.0, 100 / 3.0, 30, 115 / 3.0, 10);

        var study = NineBus(disconnection);
        study.Options.GeneratorLimits = true;
        study.Network.Generators[2].MaxMw = 45;
        var violation = Assert.Single((await Calls.Check(study, new Check { Dispatch = NineBusDispatch() }))[0].Violations);
        Assert.Equal("g3", violation.Constraint.Generator);
        Assert.Equal(60 - 45, violation.ExcessMw, 1e-9);
    }

    [Fact]
    public async Task Example5_ThreeBuses_NeedsTwoOfEighteenConstraints()
    {
        // With l1 out, l2 carries g1 and l3 carries 150 - g1, so 40 <= g1 <= 110. The base case asks only for 30 <= g1 <= 120,
        // and with g2 out the flows are 50, 100 and 50 whatever the dispatch.
        var answer = (await Calls.ScreenAudited(ThreeBus())).Only;

        Assert.Equal((Outcome.Minimal, 18L), (answer.Summary.Outcome, answer.Summary.Total));
        Assert.Equal(["l2 Upper after l1 out", "l3 Upper after l1 out"], answer.Names);
        Assert.Equal([("l1", 1.0), ("l2", 1.0)], Terms(answer.Kept[0]));
        Assert.Equal([("l1", -1.0), ("l3", 1.0)], Terms(answer.Kept[1]));
        Assert.All(answer.Kept, constraint => Assert.Equal(110, constraint.Inequality.UpperBound, 1e-9));

        static (string, double)[] Terms(Constraint constraint) =>
            [.. constraint.Inequality.Terms.Select(t => (t.Branch, Math.Round(t.Coefficient, 9))).Order()];
    }

    [Fact]
    public async Task Example5_AccurateBounds_UseOnlyTheRowsThatHoldTheFlow()
    {
        // l1 = (2 g1 - 150) / 3 is in both rows above. l2 = (g1 + 150) / 3 is only in the first, and l3 = (300 - g1) / 3 in the second.
        var study = ThreeBus();
        study.Options = new Options { Method = ScreeningMethod.AccurateBounds, FlowBounds = true };

        var bounds = (await Calls.ScreenAudited(study)).Only.FlowBounds;

        Assert.Equal(
            [-70 / 3.0, 70 / 3.0, 60, 260 / 3.0, 60, 260 / 3.0], bounds.SelectMany(b => new[] { b.MinMw, b.MaxMw }), (e, a) =>
                Math.Abs(e - a) <= 0.001);
    }

    private static Dispatch NineBusDispatch() => Outputs(("g1", 90), ("g2", 45), ("g3", 30), ("g4", 45), ("g5", 30));

    private static Task<Flows> NineBusFlows(Contingency contingency) => Flows.At(NineBus(contingency), NineBusDispatch());

    // Drawn to fit the text of the examples; it is not the paper's Figure 1.
    //
    //            (3) g3 d3      g4          d6         d8          d9
    //             | l2          |
    // g1 (1)-l1-(2) g2 ---l5---(5)---l4---(6)---l8---(8)---l10---(9)
    //      \     /               \        /
    //      l3   l7               l6      l9
    //        (4) d4                (7) g5
    private static ScreenRequest NineBus(Contingency contingency)
    {
        var study = Study(
            [
                Line("l1", 1, 2), Line("l2", 2, 3), Line("l3", 1, 4), Line("l4", 5, 6), Line("l5", 2, 5),
                Line("l6", 5, 7), Line("l7", 2, 4), Line("l8", 6, 8), Line("l9", 7, 6), Line("l10", 8, 9),
            ],
            [Unit("g1", 1, 200), Unit("g2", 2, 200), Unit("g3", 3, 150), Unit("g4", 5, 100), Unit("g5", 7, 100)],
            [Demand("d3", 3, 60), Demand("d4", 4, 90), Demand("d6", 6, 60), Demand("d8", 8, 20), Demand("d9", 9, 10)]);
        contingency.Id = "c";
        study.Contingencies.Add(contingency);
        return study;
    }
}
