namespace GrpcScreen.Lp.Tests;

/// <summary>What the engine relies on. To test a back end, derive from this class and return it from <see cref="Backend"/>.</summary>
public abstract class BackendConformance
{
    private const double Infinity = double.PositiveInfinity;
    private const double Tolerance = 1e-6;

    protected abstract ILpBackend Backend { get; }

    [SkippableFact]
    public void Maximise_TwoBindingRows_GivesTheVertexAndItsMultipliers()
    {
        using var program = Textbook();

        AssertOptimum(program, cost: [3, 5], point: [2, 6], multipliers: [0, 1.5, 1]);
    }

    [SkippableFact]
    public void Maximise_NoRows_GivesACornerOfTheBox()
    {
        using var program = Backend.Create([-1, -2], [3, 4]);

        AssertOptimum(program, cost: [1, -1], point: [3, -2], multipliers: []);
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Maximise_Equality_HoldsFromEitherSideWithASignedMultiplier(double sign)
    {
        using var program = Backend.Create([0, 0], [10, 10]);
        program.AddRow([1, 1], 4, equality: true);

        AssertOptimum(program, cost: [2 * sign, sign], point: sign > 0 ? [4, 0] : [0, 4], multipliers: [sign > 0 ? 2 : -1]);
    }

    [SkippableFact]
    public void Maximise_FreeAndFixedVariables_AreHonoured()
    {
        using var program = Backend.Create([-Infinity, 7], [Infinity, 7]);
        program.AddRow([-1, 1], 12, equality: false);

        AssertOptimum(program, cost: [-1, 0], point: [-5, 7], multipliers: [1]);
    }

    [SkippableFact]
    public void AddRow_AfterASolve_CountsOnAndCutsOffTheOldVertex()
    {
        using var program = Textbook();
        AssertOptimum(program, cost: [3, 5], point: [2, 6], multipliers: [0, 1.5, 1]);

        Assert.Equal(3, program.AddRow([1, 1], 7, equality: false));

        AssertOptimum(program, cost: [3, 5], point: [1, 6], multipliers: [0, 1, 0, 3]);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void SetLimit_OffAndOnAgain_RestoresTheAnswer(bool solveFirst)
    {
        using var program = Textbook();
        if (solveFirst)
        {
            Assert.Equal(LpStatus.Optimal, Status(program, [3, 5], rows: 3));
        }

        program.SetLimit(1, Infinity);
        AssertOptimum(program, cost: [3, 5], point: [0, 9], multipliers: [0, 0, 2.5]);
        program.SetLimit(1, 12);
        AssertOptimum(program, cost: [3, 5], point: [2, 6], multipliers: [0, 1.5, 1]);
    }

    [SkippableFact]
    public void Maximise_ContradictoryRows_IsInfeasibleUntilOneMoves()
    {
        using var program = Backend.Create([-Infinity, -Infinity], [Infinity, Infinity]);
        program.AddRow([1, 0], 1, equality: false);
        program.AddRow([-1, 0], -2, equality: false);

        // The second variable could grow without end: infeasible must still win over unbounded.
        Assert.Equal(LpStatus.Infeasible, Status(program, [0, 1], rows: 2));
        program.SetLimit(0, 3);
        Assert.Equal(LpStatus.Unbounded, Status(program, [0, 1], rows: 2));
        program.AddRow([0, 1], 5, equality: false);
        AssertOptimum(program, cost: [1, 1], point: [3, 5], multipliers: [1, 0, 1]);
    }

    [SkippableTheory]
    [InlineData(1, LpStatus.Optimal)]
    [InlineData(-1, LpStatus.Infeasible)]
    public void Maximise_RowOfZeros_DependsOnItsLimitAlone(double limit, LpStatus expected)
    {
        using var program = Backend.Create([0], [1]);
        program.AddRow([0], limit, equality: false);

        Assert.Equal(expected, Status(program, [1], rows: 1));
    }

    [SkippableFact]
    public void Maximise_TinyCoefficient_IsNotDropped()
    {
        using var program = Backend.Create([0, 1e6], [10, 1e6]);
        program.AddRow([1, 1e-10], 1, equality: false);

        AssertOptimum(program, cost: [1, 0], point: [0.9999, 1e6], multipliers: [1]);
    }

    [SkippableFact]
    public void Maximise_Cancelled_IsInterruptedAndTheNextSolveIsNot()
    {
        using var program = Textbook();

        Assert.Equal(LpStatus.Interrupted, program.Maximise([3, 5], new double[2], new double[3], new CancellationToken(canceled: true)));
        AssertOptimum(program, cost: [3, 5], point: [2, 6], multipliers: [0, 1.5, 1]);
    }

    [SkippableFact]
    public void Maximise_CancelledWhileRunning_IsInterruptedAndCanGoOn()
    {
        using var program = new RandomProgram(Backend, seed: 1, variables: 300);
        program.AddRows(600);
        using var cancellation = new CancellationTokenSource();
        var canceller = new Thread(() =>
        {
            Thread.Sleep(20);
            cancellation.Cancel();
        });

        // Solves follow each other until the cancel, so it all but surely lands inside one, however fast the machine.
        canceller.Start();
        LpStatus status;
        do
        {
            status = program.MaximiseAndCertify(cancellation.Token);
        }
        while (status == LpStatus.Optimal);
        canceller.Join();

        Assert.Equal(LpStatus.Interrupted, status);
        Assert.Equal(LpStatus.Optimal, program.MaximiseAndCertify(CancellationToken.None));
    }

    [SkippableFact]
    public void Maximise_RandomEditsOnManyThreads_AlwaysGivesACertifiedOptimum()
    {
        var backend = Backend;
        Parallel.For(0, 100, new ParallelOptions { MaxDegreeOfParallelism = 4 }, seed =>
        {
            using var program = new RandomProgram(backend, seed, variables: 2 + (seed % 20));
            for (int round = 0; round < 10; round++)
            {
                program.AddRows(round % 4);
                program.MoveALimit();
                Assert.Equal(LpStatus.Optimal, program.MaximiseAndCertify(CancellationToken.None));
            }
        });
    }

    [SkippableFact]
    public void Maximise_HandedFromThreadToThread_GoesOn()
    {
        using var program = Textbook();
        var first = LpStatus.Failed;
        var other = new Thread(() => first = Status(program, [1, 0], rows: 3));
        other.Start();
        other.Join();

        Assert.Equal(LpStatus.Optimal, first);
        AssertOptimum(program, cost: [3, 5], point: [2, 6], multipliers: [0, 1.5, 1]);
    }

    private static LpStatus Status(ILinearProgram program, double[] cost, int rows) =>
        program.Maximise(cost, new double[cost.Length], new double[rows], CancellationToken.None);

    private static void AssertOptimum(ILinearProgram program, double[] cost, double[] point, double[] multipliers)
    {
        double[] foundPoint = new double[point.Length], foundMultipliers = new double[multipliers.Length];
        Assert.Equal(LpStatus.Optimal, program.Maximise(cost, foundPoint, foundMultipliers, CancellationToken.None));
        Assert.Equal(point, foundPoint, (a, b) => Math.Abs(a - b) <= Tolerance);
        Assert.Equal(multipliers, foundMultipliers, (a, b) => Math.Abs(a - b) <= Tolerance);
    }

    // x <= 4, 2y <= 12, 3x + 2y <= 18, x and y from 0.
    private ILinearProgram Textbook()
    {
        var program = Backend.Create([0, 0], [Infinity, Infinity]);
        program.AddRow([1, 0], 4, equality: false);
        program.AddRow([0, 2], 12, equality: false);
        program.AddRow([3, 2], 18, equality: false);
        return program;
    }
}
