using GrpcScreen.Formats;
using GrpcScreen.Server;

namespace GrpcScreen.Engine.Tests;

public sealed class PublicCaseTests
{
    // The totals and minimal counts are those of an independent implementation of Clarkson's method; 59 is also the paper's.
    [SkippableTheory]
    [InlineData("case2383wp", 1.3, 18_673_408, 68)]
    [InlineData("case3012wp", 1.5, 28_228_456, 59)]
    public async Task Exhaustive_PolishGrid_KeepsAsManyAsTheDefault(string grid, double emergencyRatio, long total, long kept)
    {
        var options = new StudyOptions { Committed = true, EmergencyRatio = emergencyRatio, Ratings = Read($"paper/{grid}.ratings.csv") };
        var request = StudyReader.Read(Read($"cases/matpower/{grid}.m"), options).Request;
        foreach (var method in new[] { ScreeningMethod.Unspecified, ScreeningMethod.Exhaustive })
        {
            request.Options = new Options { Method = method };
            var summary = (await Calls.Screen(request, new EngineSettings())).Only.Summary;
            Assert.Equal((Outcome.Minimal, total, kept), (summary.Outcome, summary.Total, summary.Kept));
        }
    }

    private static InputFile Read(string path) => new(path, File.ReadAllBytes(Folders.Shared(path)));
}
