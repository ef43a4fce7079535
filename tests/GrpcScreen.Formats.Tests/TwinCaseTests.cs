using GrpcScreen.Formats.Tests.Support;
using GrpcScreen.V1;
using static GrpcScreen.Formats.Tests.Support.Files;

namespace GrpcScreen.Formats.Tests;

/// <summary>Public grids that exist both as RAW and as MATPOWER files must carry the same DC flows.</summary>
public class TwinCaseTests
{
    [SkippableTheory]
    [InlineData("psse/IEEE_14_bus_rev35.raw", "matpower/case14.m")]
    [InlineData("psse/IEEE_14_bus_whitespaceAsDelimiter.raw", "matpower/case14.m")]
    [InlineData("psse/RTS-GMLC.RAW", "matpower/case_RTS_GMLC.m")]
    public void SameGrid_CarriesTheSameFlows(string rawFile, string matpowerFile)
    {
        // Each file's own loads are served from the MATPOWER file's generator buses.
        // The RAW file of RTS-GMLC lacks the DC line, which stands at 0 here, and lists two more machines.
        (Network raw, Network matpower) = Networks(rawFile, matpowerFile);
        AssertSameFlows(raw, Injections(raw, matpower), matpower, Injections(matpower, matpower), toleranceMw: 1e-6);
    }

    [SkippableFact]
    public void Illinois200_DiffersInDemandAndInTheRoundingOfReactances()
    {
        (Network raw, Network matpower) = Networks("psse/Illinois200.RAW", "matpower/case_ACTIVSg200.m");
        Assert.Equal((2229, 1476), (Math.Round(raw.Loads.Sum(l => l.DemandMw)), Math.Round(matpower.Loads.Sum(l => l.DemandMw))));
        Assert.Equal(matpower.Generators.Select(g => g.Bus), raw.Generators.Select(g => g.Bus));

        // The MATPOWER file keeps six decimals of reactances as small as 0.003: up to 1.5e-4 of a flow of some 100 MW.
        AssertSameFlows(raw, Injections(raw, matpower), matpower, Injections(raw, matpower), toleranceMw: 0.02);
    }

    [SkippableFact]
    public void PsseSample_DiffersInVoltageDependentLoadVscLinesAndShifterRange()
    {
        (Network raw, Network matpower) = Networks("psse/t_psse_case3.raw", "psse/t_psse_case3.m");

        // MATPOWER's converter takes the load at bus 152 at its solved 1.04377 pu, not at 1 pu.
        Load load = raw.Loads.Single(l => l.Id == "152-1");
        Assert.Equal(1200 + 868.34 + 837.794, load.DemandMw, 9);
        load.DemandMw = 1200 + (868.34 * 1.04377) + (837.794 * 1.04377 * 1.04377);

        // It leaves out the two VSC lines, gives the other DC lines a range around their schedules, and fixes the phase shifter.
        Assert.Equal(["1", "2", "VDCLINE1", "VDCLINE2"], raw.Links.Select(l => l.Id));
        raw.Links.RemoveAt(3);
        raw.Links.RemoveAt(2);
        raw.Branches.Single(b => b.Id == "203-202-T7").PhaseShiftDegrees = new Interval { Min = 0.143, Max = 0.143 };

        // It numbers star buses from 100001, and prints nine digits.
        var stars = raw.Buses.Where(b => b.Id.StartsWith("star:", StringComparison.Ordinal)).Select((b, i) => (b.Id, $"{100001 + i}"))
            .ToDictionary();
        raw.Buses.ToList().ForEach(bus => bus.Id = stars.GetValueOrDefault(bus.Id, bus.Id));
        raw.Branches.ToList().ForEach(branch => branch.ToBus = stars.GetValueOrDefault(branch.ToBus, branch.ToBus));
        AssertSameFlows(raw, Injections(raw, raw), matpower, Injections(matpower, matpower), toleranceMw: 1e-4);
    }

    [SkippableFact]
    public void Goc500_AgreesWithACTIVSg500_ApartFromNineCorridorsAndTheDemand()
    {
        (Network raw, Network matpower) = Networks("psse/goc500.raw", "matpower/case_ACTIVSg500.m");
        Assert.Equal(matpower.Buses, raw.Buses);

        // Open or absent in one of the two, except 143-144, whose reactances are 0.033 here and 0.0766 there.
        string[] corridors = ["23 386", "65 80", "66 308", "143 144", "143 247", "175 220", "246 428", "246 471", "247 401"];
        foreach (Branch branch in raw.Branches.Concat(matpower.Branches))
        {
            branch.Open |= corridors.Contains($"{branch.FromBus} {branch.ToBus}") || corridors.Contains($"{branch.ToBus} {branch.FromBus}");
        }

        // Reactances are rounded as in Illinois200.
        AssertSameFlows(raw, Injections(raw, raw), matpower, Injections(raw, raw), toleranceMw: 0.02);
    }

    private static (Network Raw, Network Matpower) Networks(string rawFile, string matpowerFile) =>
        (Read(Public(rawFile)).Request.Network, Read(Public(matpowerFile)).Request.Network);

    private static List<(string Bus, double Mw)> Injections(Network demand, Network supply)
    {
        double share = demand.Loads.Sum(l => l.DemandMw) / supply.Generators.Sum(g => g.MaxMw);
        return
        [
            .. demand.Loads.Select(l => (l.Bus, -l.DemandMw)),
            .. supply.Generators.Select(g => (g.Bus, share * g.MaxMw)),
            .. demand.Links.SelectMany(l => new[] { (l.FromBus, -(l.MinMw + l.MaxMw) / 2), (l.ToBus, (l.MinMw + l.MaxMw) / 2) }),
        ];
    }

    private static void AssertSameFlows(
        Network raw, List<(string, double)> rawInjections, Network matpower, List<(string, double)> matpowerInjections, double toleranceMw)
    {
        var expected = FlowsByBuses(matpower, matpowerInjections);
        var actual = FlowsByBuses(raw, rawInjections);
        Assert.Equal(expected.Select(flow => flow.Buses), actual.Select(flow => flow.Buses));
        Assert.True(expected.Max(flow => Math.Abs(flow.Mw)) > 10);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First.Mw, pair.Second.Mw, toleranceMw));
    }

    // The files differ in the order and direction of their branches.
    private static List<(string Buses, double Mw)> FlowsByBuses(Network network, List<(string, double)> injections)
    {
        var flows = DcFlow.Solve(network, injections);
        return
        [
            .. network.Branches.Where(b => !b.Open)
                .Select(b => string.CompareOrdinal(b.FromBus, b.ToBus) < 0 ? ($"{b.FromBus} {b.ToBus}", flows[b.Id])
                    : ($"{b.ToBus} {b.FromBus}", -flows[b.Id]))
                .Order(),
        ];
    }
}
