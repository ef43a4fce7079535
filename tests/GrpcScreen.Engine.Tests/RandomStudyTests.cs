namespace GrpcScreen.Engine.Tests;

/// <summary>The engine against brute force. A test's name holds the seed that draws its study.</summary>
public sealed class RandomStudyTests
{
    internal const int StudyCount = 300;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, StudyCount)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Screen_RandomStudy_AgreesWithBruteForce(int seed)
    {
        var request = RandomStudy.Draw(seed);
        var study = new BruteForceStudy(request);
        var minimal = await Calls.Screen(request);
        Audit.Verify(request, minimal, study);
        Assert.DoesNotContain(minimal.Periods.Values, answer => answer.Summary.Outcome == Outcome.Sufficient);

        // The seeds take turns among the paper's three methods.
        request.Options.Method = (ScreeningMethod)(1 + (seed % 3));
        var papers = await Calls.Screen(request);
        Audit.Verify(request, papers, study);
        if (request.Options.Method == ScreeningMethod.Exhaustive)
        {
            Assert.DoesNotContain(papers.Periods.Values, answer => answer.Summary.Outcome == Outcome.Sufficient);
        }
    }
}
