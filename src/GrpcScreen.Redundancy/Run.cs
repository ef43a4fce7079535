using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GrpcScreen.Lp;

namespace GrpcScreen.Redundancy;

/// <summary>The means and the accounts of one screening: threads, solver, time, progress and work done.</summary>
internal sealed class Run
{
    public const long DefaultCrowdedAt = 200_000;

    private long searches, lpSolves, failures, done;

    public required ILpBackend Backend { get; init; }

    public required Tolerances Tolerances { get; init; }

    public int Threads { get; init; } = 1;

    public bool UseProofSearch { get; init; } = true;

    public long MemoryLimitBytes { get; init; } = long.MaxValue;

    /// <summary>Past this many survivors of the interval test, it pays to narrow the ranges and test again.</summary>
    public long CrowdedAt { get; init; } = DefaultCrowdedAt;

    public CancellationToken Cancellation { get; init; }

    /// <summary>A <see cref="Stopwatch"/> timestamp after which whatever is undecided is kept.</summary>
    public long Deadline { get; private set; } = long.MaxValue;

    public bool OutOfTime => Deadline != long.MaxValue && Stopwatch.GetTimestamp() > Deadline;

    public long ProofSearches => Volatile.Read(ref searches);

    public long LpSolves => Volatile.Read(ref lpSolves);

    /// <summary>Maximisations that neither the proof search nor the back end could finish.</summary>
    public long Failures => Volatile.Read(ref failures);

    /// <summary>Items finished in the current parallel loop.</summary>
    public long Done => Volatile.Read(ref done);

    public long Total { get; private set; }

    /// <param name="time">From now. Null for never.</param>
    public void StopAfter(TimeSpan? time) =>
        Deadline = time is { } left ? Stopwatch.GetTimestamp() + (long)Math.Min(left.TotalSeconds * Stopwatch.Frequency, 1e18) : long.MaxValue;

    /// <summary>Does work that the deadline must not cut short. Its time still counts.</summary>
    public T Untimed<T>(Func<T> work)
    {
        (long deadline, Deadline) = (Deadline, long.MaxValue);
        T result = work();
        Deadline = deadline;
        return result;
    }

    /// <summary>A run with the same settings, fresh accounts and no deadline.</summary>
    public Run Fork(int threads) => new()
    {
        Backend = Backend,
        Tolerances = Tolerances,
        Threads = threads,
        UseProofSearch = UseProofSearch,
        MemoryLimitBytes = MemoryLimitBytes,
        CrowdedAt = CrowdedAt,
        Cancellation = Cancellation,
    };

    public void Count(long proofSearches = 0, long solves = 0, long failed = 0)
    {
        Interlocked.Add(ref searches, proofSearches);
        Interlocked.Add(ref lpSolves, solves);
        Interlocked.Add(ref failures, failed);
    }

    /// <exception cref="MemoryLimitException"/>
    public void Reserve(long bytes, string purpose)
    {
        if (bytes > MemoryLimitBytes)
        {
            throw new MemoryLimitException(purpose, bytes, MemoryLimitBytes);
        }
    }

    public void ForEach(int count, Action<int> body) => ForEach(count, () => this, (_, item) => body(item));

    /// <summary>Hands out the items in ascending order to workers that each have their own scratch state.</summary>
    public void ForEach<TWorker>(int count, Func<TWorker> newWorker, Action<TWorker, int> body)
        where TWorker : class
    {
        (done, Total) = (0, count);
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        int workers = Math.Min(Threads, count);
        if (workers > 1)
        {
            Parallel.For(0, workers, _ => Work());
        }
        else
        {
            Work();
        }

        Cancellation.ThrowIfCancellationRequested();
        failure?.Throw();

        void Work()
        {
            TWorker? worker = null;
            try
            {
                while (Volatile.Read(ref failure) is null && !Cancellation.IsCancellationRequested && Interlocked.Increment(ref next) is int item
                    && item < count)
                {
                    body(worker ??= newWorker(), item);
                    Interlocked.Increment(ref done);
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
            }
            finally
            {
                (worker as IDisposable)?.Dispose();
            }
        }
    }
}

/// <summary>A study needs more memory than its call may use.</summary>
internal sealed class MemoryLimitException(string purpose, long bytes, long limitBytes)
    : Exception($"The study needs over {bytes >> 20} MiB for {purpose}; the memory limit of a call is {limitBytes >> 20} MiB.");
