using GrpcScreen.Lp;

namespace GrpcScreen.Server.Tests.Support;

/// <summary>
/// HiGHS, with a count of live programs and a hook that can hold up or overrule each solve. Public, to serve as a plug-in.
/// </summary>
public sealed class WatchedBackend(Func<CancellationToken, LpStatus?> beforeSolve) : ILpBackend
{
    private readonly TaskCompletionSource solving = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int livePrograms;

    public WatchedBackend()
        : this(_ => null)
    {
    }

    public string Name => "watched";

    public int LivePrograms => Volatile.Read(ref livePrograms);

    public Task Solving => solving.Task;

    /// <summary>Each solve lasts until it is cancelled or released.</summary>
    public static WatchedBackend Stalling(CancellationToken release = default) => new(cancellation =>
    {
        WaitHandle.WaitAny([cancellation.WaitHandle, release.WaitHandle], 2 * Streams.Patience);
        return null;
    });

    public ILinearProgram Create(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Interlocked.Increment(ref livePrograms);
        return new Program(this, LpBackends.BuiltIn[0].Create(lower, upper), beforeSolve);
    }

    private sealed class Program(WatchedBackend owner, ILinearProgram inner, Func<CancellationToken, LpStatus?> beforeSolve)
        : ILinearProgram
    {
        public int AddRow(ReadOnlySpan<double> coefficients, double limit, bool equality) => inner.AddRow(coefficients, limit, equality);

        public void SetLimit(int row, double limit) => inner.SetLimit(row, limit);

        public LpStatus Maximise(ReadOnlySpan<double> cost, Span<double> point, Span<double> multipliers, CancellationToken cancellation)
        {
            owner.solving.TrySetResult();
            return beforeSolve(cancellation) ?? inner.Maximise(cost, point, multipliers, cancellation);
        }

        public void Dispose()
        {
            inner.Dispose();
            Interlocked.Decrement(ref owner.livePrograms);
        }
    }
}
