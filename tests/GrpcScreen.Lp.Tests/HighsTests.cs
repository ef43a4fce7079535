using GrpcScreen.Lp.Highs;

namespace GrpcScreen.Lp.Tests;

public sealed class HighsTests : BackendConformance
{
    protected override ILpBackend Backend => LpBackends.BuiltIn[0];

    [Fact]
    public void BuiltIn_First_IsHighs() => Assert.Equal("highs", Backend.Name);

    [Fact]
    public void Open_MissingFile_NamesItAndTheVariable()
    {
        var error = Assert.Throws<LpBackendUnavailableException>(() => HighsLibrary.Open("no-such-highs"));

        Assert.Contains("no-such-highs", error.Message, StringComparison.Ordinal);
        Assert.Contains("GRPCSCREEN_HIGHS_LIBRARY", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Maximise_RowThatHighsRefuses_FailsInsteadOfIgnoringIt()
    {
        using var program = Backend.Create([0], [1]);
        program.AddRow([1e30], 1, equality: false);

        Assert.Equal(LpStatus.Failed, program.Maximise([1], new double[1], new double[1], CancellationToken.None));
        Assert.Equal(LpStatus.Failed, program.Maximise([1], new double[1], new double[1], CancellationToken.None));
    }

    [Fact]
    public void Maximise_OutputTooShort_ThrowsBeforeHighsWritesToIt()
    {
        using var program = Backend.Create([0], [1]);
        program.AddRow([1], 1, equality: false);

        Assert.Throws<ArgumentOutOfRangeException>(() => program.Maximise([1], new double[1], [], CancellationToken.None));
    }
}
