namespace GrpcScreen.Engine.Tests.Support;

/// <summary>Small grids written in code.</summary>
internal static class Grids
{
    /// <summary>The paper's Example 5: lines of equal reactance, and the outages of g2 and of line 1.</summary>
    public static ScreenRequest ThreeBus()
    {
        // g1 (1) --- l1 --- (2) g2
        //      \           /
        //       l2       l3
        //        \       /
        //         (3) d1
        var study = Study(
            [Line("l1", 1, 2, 0.1, 40, 60), Line("l2", 1, 3, 0.1, 90, 110), Line("l3", 2, 3, 0.1, 90, 110)],
            [Unit("g1", 1, 200), Unit("g2", 2, 200)],
            [Demand("d1", 3, 150)]);
        study.Contingencies.Add([new Contingency { Id = "g2 out", Generators = { "g2" } }, new Contingency { Id = "l1 out", Branches = { "l1" } }]);
        return study;
    }

    /// <summary>The buses are those that the elements name, in the order of their ids.</summary>
    public static ScreenRequest Study(Branch[] branches, Generator[] generators, Load[] loads)
    {
        var buses = branches.SelectMany(b => new[] { b.FromBus, b.ToBus }).Concat(generators.Select(g => g.Bus)).Concat(loads.Select(d => d.Bus));
        return new ScreenRequest
        {
            Network = new Network
            {
                Buses = { buses.Distinct().Order(StringComparer.Ordinal).Select(id => new Bus { Id = id }) },
                Branches = { branches },
                Generators = { generators },
                Loads = { loads },
            },
            Options = new Options(),
        };
    }

    public static Branch Line(string id, long from, long to, double reactancePu = 0.1, double normalMw = 0, double emergencyMw = 0) => new()
    {
        Id = id,
        FromBus = $"{from}",
        ToBus = $"{to}",
        ReactancePu = reactancePu,
        Rating = new Rating { NormalMw = normalMw, EmergencyMw = emergencyMw },
    };

    public static Generator Unit(string id, long bus, double maxMw) => new() { Id = id, Bus = $"{bus}", MaxMw = maxMw };

    public static Load Demand(string id, long bus, double demandMw) => new() { Id = id, Bus = $"{bus}", DemandMw = demandMw };

    public static Dispatch Outputs(params (string Generator, double Mw)[] outputs) =>
        new() { Generators = { outputs.Select(output => new Setpoint { Id = output.Generator, Value = output.Mw }) } };
}
