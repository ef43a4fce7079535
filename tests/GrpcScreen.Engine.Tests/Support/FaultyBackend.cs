using GrpcScreen.Lp;

namespace GrpcScreen.Engine.Tests.Support;

public enum SolverFault
{
    GivesUp,
    ClaimsInfeasible,
    ClaimsUnbounded,
    ReturnsZeros,
    ReturnsNaN,
    ReturnsNoise,
    Minimises,
    NegatesMultipliers,
    TightensRows,
    IgnoresRows,
}

/// <summary>HiGHS, spoiled in one way.</summary>
/// <param name="honestSolves">How many solves come before the first spoiled one.</param>
internal sealed class FaultyBackend(SolverFault fault, int honestSolves = 0) : ILpBackend
{
    private int solves;

    public string Name => "faulty";

    public bool HasLied => solves > honestSolves;

    public Action? BeforeSolve { get; init; }

    public ILinearProgram Create(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) =>
        new Program(this, fault, LpBackends.BuiltIn[0].Create(lower, upper));

    private bool NextLies()
    {
        BeforeSolve?.Invoke();
        return Interlocked.Increment(ref solves) > honestSolves;
    }

    private sealed class Program(FaultyBackend owner, SolverFault fault, ILinearProgram inner) : ILinearProgram
    {
        private readonly Random random = new(1);

        public int AddRow(ReadOnlySpan<double> coefficients, double limit, bool equality) =>
            inner.AddRow(coefficients, equality ? limit : Shifted(limit), equality);

        public void SetLimit(int row, double limit) => inner.SetLimit(row, Shifted(limit));

        public LpStatus Maximise(ReadOnlySpan<double> cost, Span<double> point, Span<double> multipliers, CancellationToken cancellation)
        {
            if (!owner.NextLies())
            {
                return inner.Maximise(cost, point, multipliers, cancellation);
            }

            var status = inner.Maximise(fault == SolverFault.Minimises
                ? [.. cost.ToArray().Select(c => -c)] : cost, point, multipliers, cancellation);
            Spoil(point, isMultiplier: false);
            Spoil(multipliers, isMultiplier: true);
            return fault switch
            {
                SolverFault.GivesUp => LpStatus.Failed,
                SolverFault.ClaimsInfeasible => LpStatus.Infeasible,
                SolverFault.ClaimsUnbounded => LpStatus.Unbounded,
                _ => status,
            };
        }

        public void Dispose() => inner.Dispose();

        private double Shifted(double limit) => limit + fault switch { SolverFault.TightensRows => -2, SolverFault.IgnoresRows => 1e4, _ => 0 };

        private void Spoil(Span<double> values, bool isMultiplier)
        {
            foreach (ref double value in values)
            {
                value = fault switch
                {
                    SolverFault.ReturnsZeros => 0,
                    SolverFault.ReturnsNaN => double.NaN,
                    SolverFault.ReturnsNoise => value + random.Between(-3, 3),
                    SolverFault.NegatesMultipliers when isMultiplier => -value,
                    _ => value,
                };
            }
        }
    }
}
