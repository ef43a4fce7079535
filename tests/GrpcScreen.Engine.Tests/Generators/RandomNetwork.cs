namespace GrpcScreen.Engine.Tests.Generators;

/// <summary>A small unrated grid, with an operating point that balances each island and lies within all bounds.</summary>
internal sealed class RandomNetwork
{
    private readonly Random random;

    public RandomNetwork(Random random)
    {
        this.random = random;
        Network.BaseMva = random.Pick([0, 100, 50]);
        var islands = Enumerable.Range(0, random.Pick([1, 1, 1, 2, 2, 3])).Select(i =>
            AddIsland(i == 0 ? random.Next(3, 8) : random.Next(1, 4))).ToList();
        for (int links = random.Pick([0, 0, 1, 2]); links > 0; links--)
        {
            AddLink();
        }

        foreach (var (index, island) in islands.Index())
        {
            AddInjections(island, generators: index == 0 ? random.Next(2, 6) : random.Next(3));
        }

        // The order of the buses decides ties between islands, and must decide nothing else.
        Bus[] buses = [.. Network.Buses];
        random.Shuffle(buses);
        Network.Buses.Clear();
        Network.Buses.Add(buses);
    }

    public Network Network { get; } = new();

    public Dispatch Dispatch { get; } = new();

    private string AddBus()
    {
        Network.Buses.Add(new Bus { Id = $"b{Network.Buses.Count}" });
        return Network.Buses[^1].Id;
    }

    private List<string> AddIsland(int size)
    {
        var buses = new List<string> { AddBus() };
        while (buses.Count < size)
        {
            string anchor = random.Pick(buses);
            buses.Add(AddBus());
            Connect(anchor, buses[^1]);
        }

        for (int chords = size > 1 ? random.Next(size + 1) : 0; chords > 0; chords--)
        {
            string from = random.Pick(buses), to = random.Pick([.. buses.Where(bus => bus != from)]);
            if (random.Chance(0.25))
            {
                AddBranch(from, to).Open = true;
            }
            else
            {
                Connect(from, to);
            }
        }

        return buses;
    }

    private void Connect(string from, string to)
    {
        switch (random.Next(14))
        {
            case 0 or 1:
                var twin = AddBranch(from, to).Clone();
                twin.Id += "twin";
                twin.PhaseShiftDegrees = null;
                Network.Branches.Add(twin);
                break;
            case 2 or 3:
                // In series through an empty bus. A capacitor makes up for only a part of its line, so no outage leaves a singular grid.
                string middle = AddBus();
                double reactancePu = AddBranch(from, middle).ReactancePu;
                AddBranch(middle, to).ReactancePu = reactancePu * random.Pick([1, -0.4]);
                break;
            case 4:
                Network.Branches.Add(new Branch { Id = $"l{Network.Branches.Count}", FromBus = from, ToBus = to });
                break;
            default:
                AddBranch(from, to);
                break;
        }
    }

    private Branch AddBranch(string from, string to)
    {
        (from, to) = random.Chance(0.5) ? (from, to) : (to, from);
        var branch = new Branch { Id = $"l{Network.Branches.Count}", FromBus = from, ToBus = to, ReactancePu = random.Next(5, 40) / 100.0 };
        branch.TapRatio = random.Chance(0.2) ? random.Next(90, 111) / 100.0 : 0;
        if (random.Chance(0.15))
        {
            int degrees = random.Next(-5, 6), spread = random.Pick([0, 3]);
            branch.PhaseShiftDegrees = new Interval { Min = degrees - spread, Max = degrees + (2 * spread) };
            Dispatch.PhaseShifters.Add(new Setpoint { Id = branch.Id, Value = degrees });
        }

        Network.Branches.Add(branch);
        return branch;
    }

    private void AddLink()
    {
        string from = random.Pick(Network.Buses).Id, to = random.Pick([.. Network.Buses.Where(bus => bus.Id != from)]).Id;
        int mw = random.Next(-20, 21), spread = random.Pick([0, 15, 40]);
        Network.Links.Add(new Link { Id = $"h{Network.Links.Count}", FromBus = from, ToBus = to, MinMw = mw - spread, MaxMw = mw + spread });
        Dispatch.Links.Add(new Setpoint { Id = Network.Links[^1].Id, Value = mw });
    }

    private void AddInjections(List<string> buses, int generators)
    {
        var island = DensePowerFlow.Islands(Network, [.. Network.Branches.Where(b => !b.Open)]).Single(i => i.Contains(buses[0]));
        double surplusMw = Network.Links.Zip(Dispatch.Links).Sum(
            e => e.Second.Value * ((island.Contains(e.First.ToBus) ? 1 : 0) - (island.Contains(e.First.FromBus) ? 1 : 0)));
        for (; generators > 0; generators--)
        {
            surplusMw += AddGenerator(random.Pick(buses));
        }

        for (int loads = random.Next(1, buses.Count + 1); loads > 0; loads--)
        {
            double mw = loads == 1 ? surplusMw : Math.Round(surplusMw * random.Between(-0.1, 0.6));
            surplusMw -= mw;
            Network.Loads.Add(new Load { Id = $"d{Network.Loads.Count}", Bus = random.Pick(buses), DemandMw = mw, Certain = random.Chance(0.2) });
        }
    }

    private double AddGenerator(string bus)
    {
        var unit = new Generator
        {
            Id = $"g{Network.Generators.Count}",
            Bus = bus,
            MinMw = random.Pick([0, 0, 10, 20, -30]),
            MaxMw = random.Next(5, 20) * 10,
            Commitment = random.Pick([Commitment.Unspecified, Commitment.Unspecified, Commitment.Unspecified, Commitment.On, Commitment.On,
                Commitment.Off]),
            Participation = random.Pick<double?>([null, null, null, null, 0, 25, 300]),
        };
        double mw = unit.Commitment == Commitment.Off ? 0 : Math.Round(random.Between(unit.MinMw, unit.MaxMw / 2));
        Network.Generators.Add(unit);
        Dispatch.Generators.Add(new Setpoint { Id = unit.Id, Value = mw });
        return mw;
    }
}
