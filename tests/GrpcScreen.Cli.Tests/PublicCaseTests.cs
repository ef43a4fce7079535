using System.Globalization;
using System.Text.Json.Nodes;
using GrpcScreen.V1;

namespace GrpcScreen.Cli.Tests;

public class PublicCaseTests
{
    [SkippableTheory]
    [InlineData("case2383wp")]
    [InlineData("case2736sp")]
    [InlineData("case2737sop")]
    [InlineData("case2746wop")]
    [InlineData("case2746wp")]
    [InlineData("case3012wp")]
    [InlineData("case3120sp")]
    [InlineData("case3375wp")]
    [InlineData("case1354pegase")]
    [InlineData("case2869pegase")]
    public async Task Screen_BenchmarkGridAsInTableII_GivesTheReferenceCounts(string grid)
    {
        string[][] counts = [.. File.ReadLines(Folders.Shared("paper/counts.csv")).Select(line => line.Split(','))];
        var expected = counts[0].Zip(counts.Single(row => row[0] == grid)).ToDictionary();
        string ratio = JsonNode.Parse(File.ReadAllText(Folders.Shared("paper/instances.json")))![grid]!["regular_ratio"]!.ToJsonString();

        Run run = await Run.Of(
            "screen", Folders.Shared($"cases/matpower/{grid}.m"), "--committed", "--emergency-ratio", ratio,
            "--ratings", Folders.Shared($"paper/{grid}.ratings.csv"), "--format", "json");

        Summary summary = Assert.Single(run.Exits(0).Summaries);
        Assert.Equal(Outcome.Minimal, summary.Outcome);
        Assert.Equal(long.Parse(expected["total"], CultureInfo.InvariantCulture), summary.Total);
        Assert.Equal(int.Parse(expected["table2"], CultureInfo.InvariantCulture), run.Constraints.Count);
    }

    [SkippableFact]
    public async Task Screen_InsecureCase_SaysWhichLinesAreShortAndRelaxes()
    {
        string grid = Folders.Shared("cases/pglib/pglib_opf_case300_ieee.m");

        Run refused = (await Run.Of("screen", grid)).Exits(1);
        Run relaxed = (await Run.Of("screen", grid, "--relax")).Exits(0);

        Assert.Contains("No secure operating point exists.", refused.Output);
        Assert.Matches(@"Branch \d+ \(\d+ -> \d+\) is short by [\d.]+ MW after the loss of branch \d+ \(\d+ - \d+\)\.", refused.Output);
        Assert.StartsWith("Add --relax", refused.Lines[^1]);
        Assert.EndsWith("none of them can be left out.", relaxed.Lines[^1]);
    }
}
