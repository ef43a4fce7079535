using GrpcScreen.V1;

namespace GrpcScreen.Cli.Tests;

public class ScreenTests
{
    // Derived by hand in examples/README.md.
    [Theory]
    [InlineData]
    [InlineData("--no-proof-search")]
    [InlineData("--method", "exhaustive", "--threads", "1")]
    public async Task Screen_ThreeBuses_KeepsTheFourSidesOfTheRegion(params string[] options)
    {
        Run run = (await Run.Of(["screen", "three-bus.json", "--format", "json", .. options])).Exits(0);

        Assert.Equal(
            ["1 Lower ", "1 Upper ", "2 Upper generator-2-out", "2 Upper line-1-out"],
            run.Constraints.Select(kept => $"{kept.Branch} {kept.Side} {kept.Contingency}").Order(StringComparer.Ordinal));
        Summary summary = Assert.Single(run.Summaries);
        Assert.Equal((Outcome.Minimal, 18, 4), (summary.Outcome, summary.Total, summary.Kept));
        Assert.DoesNotContain(run.Responses, response => response.Progress is not null);
    }

    [Fact]
    public async Task Screen_SyntheticGrid_ShowsTheFunnelAndTheBuses()
    {
        Run run = (await Run.Of("screen", "synthetic.m")).Exits(0);

        Assert.StartsWith("240 buses, 358 branches, 54 generators, 412 contingencies\n", run.Output);
        Assert.Matches($@"\nall +{2 * 358 * 413:N0}\n", run.Output);
        Assert.Matches(@"\nbranch \d+ +\d+ [A-Z][a-z]+ -> \d+ [A-Z][a-z]+ ", run.Output);
        Assert.EndsWith("none of them can be left out.\n", run.Output);
        Assert.DoesNotContain("warning", run.Errors);
    }

    [Fact]
    public async Task Convert_RawWithItsCompanions_AppliesEach()
    {
        static string Sample(string kind) => Path.Combine(Folders.Repository, "tests", "GrpcScreen.Formats.Tests", "Samples", $"five_bus.{kind}");

        Run run = await Run.Of(
            "convert", Sample("raw"), "--contingencies", Sample("con"), "--monitored", Sample("mon"), "--subsystems", Sample("sub"),
            "--rating-sets", "2,1");

        var request = ScreenRequest.Parser.ParseJson(run.Exits(0).Output);
        Assert.Equal("BOTH LINES", request.Contingencies[0].Id);
        Assert.Equal("TO SOUTH", Assert.Single(request.Network.Flowgates).Id);
        Assert.Null(request.Network.Branches.Single(branch => branch.Id == "1-2-1").Rating);
        Assert.Equal(new Rating { NormalMw = 130, EmergencyMw = 120 }, request.Network.Branches.Single(branch => branch.Id == "3-4-1").Rating);
    }

    [Fact]
    public async Task Screen_LoadProfileWithReport_IsSecureEveryHourAndSendsNoFlowBoundsUnasked()
    {
        using var scratch = new Scratch();

        Run run = (await Run.Of("screen", "synthetic.m", "--load-profile", "synthetic-profile.csv", "--format", "json", "--report",
            scratch["r.html"])).Exits(0);

        var periods = run.Responses.Where(response => response.Summary is not null).Select(response => response.Period);
        Assert.Equal(Enumerable.Range(0, 24).Select(hour => $"h{hour:00}"), periods);
        Assert.All(run.Summaries, summary => Assert.Equal(Outcome.Minimal, summary.Outcome));
        Assert.DoesNotContain(run.Responses, response => response.FlowBounds is not null);
        string page = File.ReadAllText(scratch["r.html"]);
        Assert.All(["The funnel", "How far flows can move", "Constraints by period", "Kept constraints"], title =>
            Assert.Contains($"<h2>{title}</h2>", page));
    }

    // After the loss of generator 2, line 2 carries two thirds of at least 120 MW: 80 MW against 100 x 0.75.
    [Fact]
    public async Task Screen_NoSecurePoint_SaysWhyOnStandardErrorAndRelaxHelps()
    {
        string[] arguments = ["screen", "three-bus.json", "--emergency-ratio", "0.75", "--ratings", "-", "--format", "json"];
        const string Ratings = "branch,normal_mw,emergency_mw\n1,,60\n";

        Run refused = (await Run.Fed(Ratings, arguments)).Exits(1);
        Run relaxed = (await Run.Fed(Ratings, [.. arguments, "--relax"])).Exits(0);

        Assert.Equal(Outcome.Infeasible, refused.Summaries[0].Outcome);
        Assert.Matches(@"Branch 2 \(1 -> 3\) is short by 5(\.0\d)? MW after contingency generator-2-out", refused.Errors);
        Assert.Contains("--relax", refused.Errors);
        Assert.Equal(Outcome.Minimal, relaxed.Summaries[0].Outcome);
        Assert.Contains("raised", relaxed.Errors);
    }

    [Fact]
    public async Task Screen_CsvByFileName_HasARowForEachConstraint()
    {
        using var scratch = new Scratch();

        Run run = (await Run.Of("screen", "three-bus.json", "--shift-factors", "--witnesses", "--output", scratch["kept.csv"])).Exits(0);

        string[] lines = File.ReadAllLines(scratch["kept.csv"]);
        Assert.Equal("", run.Output);
        Assert.Equal(5, lines.Length);
        Assert.EndsWith("upper_bound,terms,injection_upper_bound,injection_terms,witness", lines[0]);
        Assert.Contains(lines, line => line.StartsWith("peak,branch,2,1,3,,,upper,line-1-out,110,", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Convert_ThenScreen_GivesTheSameAnswerAsTheCase()
    {
        string[] options = ["--committed", "--emergency-ratio", "1.4", "--load-uncertainty", "2%"];

        Run converted = (await Run.Of(["convert", "synthetic.m", .. options])).Exits(0);
        Run piped = (await Run.Fed(converted.Output, "screen", "-", "--format", "json")).Exits(0);
        Run direct = (await Run.Of(["screen", "synthetic.m", "--format", "json", .. options])).Exits(0);

        Assert.Equal(0.02, ScreenRequest.Parser.ParseJson(converted.Output).Periods[0].LoadUncertainty);
        Assert.NotEmpty(direct.Constraints);
        Assert.Equal(direct.Constraints, piped.Constraints);
    }

    [Fact]
    public async Task Convert_FlagsOverARequestFile_ChangeOnlyWhatTheyName()
    {
        var request = ScreenRequest.Parser.ParseJson(File.ReadAllText(Folders.Example("three-bus.json")));
        request.Options = new() { Method = ScreeningMethod.CheapBounds, ToleranceMw = 0.5, Witnesses = true, RelaxLimits = true };

        Run run = (await Run.Fed(request.ToString(), "convert", "-", "--method", "minimal", "--relax", "false", "--flow-bounds",
            "--time-limit", "2.5")).Exits(0);

        request.Options.MergeFrom(Options.Parser.ParseJson("""{ "flowBounds": true, "timeLimit": "2.5s" }"""));
        (request.Options.Method, request.Options.RelaxLimits) = (ScreeningMethod.Unspecified, false);
        Assert.Equal(request, ScreenRequest.Parser.ParseJson(run.Output));
    }
}
