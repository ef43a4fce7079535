using GrpcScreen.Lp.Gurobi;

namespace GrpcScreen.Lp.Tests;

public sealed class InstalledGurobiTests : BackendConformance
{
    protected override ILpBackend Backend
    {
        get
        {
            Skip.If(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("GUROBI_HOME")), "GUROBI_HOME is not set.");
            return LpBackends.BuiltIn.Single(backend => backend.Name == "gurobi");
        }
    }
}

public sealed class MockGurobiTests : BackendConformance
{
    private static readonly Lazy<ILpBackend> Version12 = new(() => MockGurobi.Install(12));

    protected override ILpBackend Backend => Version12.Value;

    [SkippableTheory]
    [InlineData(10)]
    [InlineData(11)]
    [InlineData(13)]
    public void Create_OtherVersions_AreFoundAndStarted(int major)
    {
        using var program = MockGurobi.Install(major).Create([0], [3]);

        Assert.Equal(3, Maximiser(program, cost: 1));
    }

    [SkippableFact]
    public void Create_NoLicence_QuotesGurobi()
    {
        var backend = MockGurobi.Install(12, "NO_LICENCE");

        Assert.Equal(
            "Gurobi has no valid licence (error 10009): No Gurobi license found",
            Assert.Throws<LpBackendUnavailableException>(() => backend.Create([0], [1])).Message);
    }

    [SkippableFact]
    public void Maximise_PastTheSizeOfTheLicence_SaysSo()
    {
        using var program = MockGurobi.Install(12, "MAX_ROWS=0").Create([0], [3]);
        program.AddRow([1], 2, equality: false);

        Assert.Contains(
            "too small for this study", Assert.Throws<LpBackendUnavailableException>(() => Maximiser(program, cost: 1)).Message);
    }

    [SkippableFact]
    public void Maximise_WarmSolveFails_IsRetriedCold()
    {
        using var program = MockGurobi.Install(12, "FAIL_WARM").Create([-2], [3]);

        Assert.Equal(3, Maximiser(program, cost: 1));
        Assert.Equal(-2, Maximiser(program, cost: -1));
    }

    [Theory]
    [InlineData("GUROBI_HOME", "GUROBI_HOME is set, but there is no no-such-place")]
    [InlineData("GRPCSCREEN_GUROBI_LIBRARY", "cannot be loaded from no-such-place")]
    public void Create_VariablePointsNowhere_SaysWhereItLooked(string variable, string expected)
    {
        var backend = new GurobiBackend(name => name == variable ? "no-such-place" : null);

        Assert.Contains(expected, Assert.Throws<LpBackendUnavailableException>(() => backend.Create([0], [1])).Message);
    }

    private static double Maximiser(ILinearProgram program, double cost)
    {
        double[] point = new double[1];
        Assert.Equal(LpStatus.Optimal, program.Maximise([cost], point, new double[1], CancellationToken.None));
        return point[0];
    }
}
