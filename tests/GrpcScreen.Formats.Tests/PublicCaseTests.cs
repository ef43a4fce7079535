using GrpcScreen.Formats.Tests.Support;
using GrpcScreen.V1;
using static GrpcScreen.Formats.Tests.Support.Files;

namespace GrpcScreen.Formats.Tests;

public class PublicCaseTests
{
    [SkippableFact]
    public void EveryCase_IsRead()
    {
        string folder = Folders.Shared("cases");
        string[] cases = [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path).ToLowerInvariant() is ".m" or ".raw" or ".gz"
                && !path.Contains("contab_", StringComparison.Ordinal))];
        Assert.NotEmpty(cases);
        Assert.All(cases, path => Assert.NotEmpty(Read(Public(Path.GetRelativePath(folder, path))).Request.Network.Branches));
    }

    // The counts are those of the distinct labels or the CONTINGENCY lines in each file.
    [SkippableTheory]
    [InlineData("matpower/case_ACTIVSg200.m", "matpower/contab_ACTIVSg200.m", 245)]
    [InlineData("matpower/case_ACTIVSg2000.m", "matpower/contab_ACTIVSg2000.m", 3734)]
    [InlineData("matpower/case_ACTIVSg10k.m", "matpower/contab_ACTIVSg10k.m", 11806)]
    [InlineData("psse/goc500.raw", "psse/goc500.con", 377)]
    [InlineData("psse/savnw.raw", "psse/savnw.con", 10)]
    public void ContingencyList_IsReadWhole(string grid, string list, int count) =>
        Assert.Equal(count, Read(Public(grid), new() { Contingencies = Public(list) }).Request.Contingencies.Count);

    [SkippableFact]
    public void MonitoredFiles_AreRead()
    {
        Network listed = Read(Public("psse/savnw.raw"), new() { Monitored = Public("psse/savnw.mon") }).Request.Network;
        Assert.Equal(11, listed.Branches.Count(b => b.Rating is not null));
        Assert.Equal([("WEST", 3, 200), ("EAST", 4, 350.0)], listed.Flowgates.Select(g => (g.Id, g.Terms.Count, g.NormalMw.Max)));

        // Area 1 of savnw is its buses below 200.
        ScreenRequest area = Read(Public("psse/savnw.raw"),
            new() { Monitored = Public("psse/WOA.mon"), Subsystems = Public("psse/WOA.sub"), Contingencies = Public("psse/WOA.con") })
                .Request;
        static int EndsInside(Branch b) => new[] { b.FromBus, b.ToBus }.Count(bus => bus is ['1', _, _]);
        Assert.Equal(area.Network.Branches.Where(b => EndsInside(b) == 2).Select(b => "branch:" + b.Id),
            area.Contingencies.Select(c => c.Id));
        Assert.All(area.Network.Branches, b => Assert.Equal(EndsInside(b) > 0, b.Rating is not null));
    }

    [SkippableFact]
    public void Case33bw_IsRescaledFromOhmsAndKilowatts()
    {
        Network network = Read(Public("matpower/case33bw.m")).Request.Network;
        Assert.Equal(3.715, network.Loads.Sum(load => load.DemandMw), 9);
        Assert.Equal(0.047 / (12.66 * 12.66 / 10), network.Branches[0].ReactancePu, 12);
    }
}
