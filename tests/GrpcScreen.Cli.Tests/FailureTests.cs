using System.Diagnostics;

namespace GrpcScreen.Cli.Tests;

public class FailureTests
{
    private const string UnknownBus = """
        { "network": { "buses": [{ "id": "1" }],
            "branches": [{ "id": "L", "fromBus": "1", "toBus": "nowhere\u001b[2J", "reactancePu": 1 }] } }
        """;

    private static readonly string LongProfile =
        "period,scale\n" + string.Concat(Enumerable.Range(0, 2000).Select(at => $"{at},{0.6 + (at * 1e-4)}\n"));

    [Theory]
    [InlineData("scren", "'scren'")]
    [InlineData("screen", "--help")]
    [InlineData("screen three-bus.json --frobnicate", "--frobnicate")]
    [InlineData("screen absent.m", "absent.m: cannot be read: there is no such file")]
    [InlineData("screen generate", "it is a folder")]
    [InlineData("screen synthetic-profile.csv", "synthetic-profile.csv")]
    [InlineData("screen three-bus.json --format xml", "table, json, csv, lp")]
    [InlineData("screen three-bus.json --threads 0", "--threads")]
    [InlineData("screen three-bus.json --tolerance NaN", "--tolerance")]
    [InlineData("screen three-bus.json --emergency-ratio 1,5", "--emergency-ratio")]
    [InlineData("screen three-bus.json --load-uncertainty 10", "10%")]
    [InlineData("screen three-bus.json --lp-backend cplex", "cplex")]
    [InlineData("screen three-bus.json --output absent/kept.csv", "there is no such folder")]
    [InlineData("check three-bus.json synthetic-dispatch.csv --format lp", "table, json, csv")]
    public async Task Command_BadUsage_SaysWhatIsWrong(string arguments, string cause)
    {
        Run run = (await Run.Of(arguments.Split(' '))).Exits(2);

        Assert.Contains(cause, run.Errors);
        Assert.Equal("", run.Output);
    }

    [Fact]
    public async Task Screen_InvalidStudy_NamesTheIdAsTextAndKeepsTheOldFiles()
    {
        using var scratch = new Scratch();

        Run run = await Run.Fed(
            UnknownBus, "screen", "-", "--output", scratch.Write("o.json", "old"), "--report", scratch.Write("r.html", "old"));

        Assert.Contains("nowhere", run.Exits(2).Errors);
        Assert.DoesNotContain('\u001b', run.Errors);
        Assert.Equal(["o.json", "r.html"], scratch.Names);
        Assert.All(scratch.Names, name => Assert.Equal("old", File.ReadAllText(scratch[name])));
    }

    [Fact]
    public async Task Screen_OutputOverItsOwnInput_IsRefused()
    {
        using var scratch = new Scratch();
        string study = File.ReadAllText(Folders.Example("three-bus.json"));
        string path = scratch.Write("study.json", study);

        (await Run.Of("screen", path, "--output", path)).Exits(2);

        Assert.Equal(study, File.ReadAllText(path));
    }

    [SkippableFact]
    public async Task Screen_StoppedBySignal_LeavesOnlyTheOldFile()
    {
        Skip.If(OperatingSystem.IsWindows(), "Unix signals.");
        using var scratch = new Scratch();
        string output = scratch.Write("kept.csv", "old");
        Process process = Run.Start("screen", "synthetic.m", "--load-profile", scratch.Write("p.csv", LongProfile), "--output", output);
        Task<Run> finished = Run.Finish(process);
        while (!finished.IsCompleted
            && !scratch.Names.Any(name => name.EndsWith(".tmp", StringComparison.Ordinal) && new FileInfo(scratch[name]).Length > 0))
        {
            await Task.Delay(20);
        }

        // Not SIGINT, which a test runner in the background passes on as ignored. The two are handled alike.
        await Run.Finish(Run.StartProgram("sh", "-c", $"kill -TERM {process.Id}"));

        (await finished).Exits(128 + 15);
        Assert.Equal(["kept.csv", "p.csv"], scratch.Names);
        Assert.Equal("old", File.ReadAllText(output));
    }

    [SkippableFact]
    public async Task Screen_WriteFailsHalfway_LeavesOnlyTheOldFile()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs ulimit.");
        using var scratch = new Scratch();
        string output = scratch.Write("kept.csv", "old");

        // The runtime's own double mapping of code would run into the limit first.
        const string WithSmallFiles = "trap '' XFSZ; ulimit -f 4; DOTNET_EnableWriteXorExecute=0 exec \"$0\" \"$@\"";
        Run run = await Run.Finish(
            Run.StartProgram("sh", "-c", WithSmallFiles, Run.Executable, "screen", "synthetic.m", "--output", output));

        Assert.Contains("larger than a file may be", run.Exits(3).Errors);
        Assert.Equal(["kept.csv"], scratch.Names);
        Assert.Equal("old", File.ReadAllText(output));
    }

    [SkippableFact]
    public async Task Screen_ReaderLeaves_StopsWithoutAWord()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "A closed pipe is noticed only on Linux.");
        using var scratch = new Scratch();
        using Process process = Run.Start("screen", "synthetic.m", "--load-profile", scratch.Write("p.csv", LongProfile));
        try
        {
            await process.StandardOutput.ReadLineAsync().WaitAsync(Run.Timeout);
            process.StandardOutput.Close();
            await process.WaitForExitAsync().WaitAsync(Run.Timeout);

            Assert.Equal(3, process.ExitCode);
            Assert.DoesNotContain("error", await process.StandardError.ReadToEndAsync());
        }
        finally
        {
            process.Kill();
        }
    }
}
