using System.Threading.Channels;
using GrpcScreen.Server;

namespace GrpcScreen.Engine.Tests;

public sealed class StreamingTests
{
    private readonly ScreeningHandler handler = new(Calls.OneThread);

    [Fact]
    public async Task Screen_ClientStillSending_AnswersEachPeriodAsItComes()
    {
        var requests = Channel.CreateUnbounded<ScreenRequest>();
        await requests.Writer.WriteAsync(Grids.ThreeBus());
        await using var summaries = handler.Screen(requests.Reader.ReadAllAsync()).Where(r => r.Summary is not null).GetAsyncEnumerator();
        foreach (string id in new[] { "first", "second" })
        {
            await requests.Writer.WriteAsync(new ScreenRequest { Periods = { new Period { Id = id } } });
            Assert.True(await Next(summaries));
            Assert.Equal((id, 2L), (summaries.Current.Period, summaries.Current.Summary.Kept));
        }

        requests.Writer.Complete();
        Assert.False(await Next(summaries));
    }

    [Fact]
    public async Task CheckDispatch_StreamLeftOpen_AnswersEachRound()
    {
        var study = Grids.ThreeBus();
        var requests = Channel.CreateUnbounded<CheckDispatchRequest>();
        await requests.Writer.WriteAsync(new CheckDispatchRequest { Network = study.Network, Contingencies = { study.Contingencies } });
        await using var responses = handler.CheckDispatch(requests.Reader.ReadAllAsync()).GetAsyncEnumerator();
        foreach (var (firstMw, violations) in new[] { (150, 3), (115, 1), (110, 0) })
        {
            var check = new Check { Dispatch = Grids.Outputs(("g1", firstMw), ("g2", 150 - firstMw)) };
            await requests.Writer.WriteAsync(new CheckDispatchRequest { Checks = { check } });
            Assert.True(await Next(responses));
            Assert.Equal(violations, responses.Current.ViolationCount);
        }

        requests.Writer.Complete();
        Assert.False(await Next(responses));
    }

    [Fact]
    public async Task EachCall_CancelledWhileWaitingForTheClient_Ends()
    {
        using var source = new CancellationTokenSource();
        Task[] calls =
        [
            handler.Screen(Silence<ScreenRequest>(), source.Token).CountAsync().AsTask(),
            handler.CheckDispatch(Silence<CheckDispatchRequest>(), source.Token).CountAsync().AsTask(),
            handler.Reduce(Silence<ReduceRequest>(), source.Token).CountAsync().AsTask(),
        ];
        await source.CancelAsync();

        await Assert.AllAsync(calls, call => Assert.ThrowsAnyAsync<OperationCanceledException>(() => call.WaitAsync(Calls.Patience)));

        static IAsyncEnumerable<T> Silence<T>() => Channel.CreateUnbounded<T>().Reader.ReadAllAsync();
    }

    [Fact]
    public async Task Screen_CancelledDuringASolve_EndsWithoutASummary()
    {
        using var source = new CancellationTokenSource();
        var backend = new FaultyBackend(SolverFault.GivesUp, honestSolves: int.MaxValue) { BeforeSolve = source.Cancel };
        var cancelled = new ScreeningHandler(Calls.OneThread with { Backends = [backend], ProofSearch = false });
        var summaries = cancelled.Screen(new[] { Grids.ThreeBus() }.ToAsyncEnumerable(), source.Token).Where(r => r.Summary is not null);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => summaries.FirstAsync().AsTask().WaitAsync(Calls.Patience));
    }

    [Fact]
    public async Task Screen_ClientsStreamBreaks_PassesTheErrorOn()
    {
        var requests = Channel.CreateUnbounded<ScreenRequest>();
        await requests.Writer.WriteAsync(Grids.ThreeBus());
        requests.Writer.Complete(new IOException("reset"));

        // Half a model must not be screened as if it were whole.
        var summaries = handler.Screen(requests.Reader.ReadAllAsync()).Where(r => r.Summary is not null);
        await Assert.ThrowsAsync<IOException>(() => summaries.FirstAsync().AsTask().WaitAsync(Calls.Patience));
    }

    private static Task<bool> Next<T>(IAsyncEnumerator<T> responses) => responses.MoveNextAsync().AsTask().WaitAsync(Calls.Patience);
}
