using System.Diagnostics;
using Grpc.Core;
using GrpcScreen.V1;

namespace GrpcScreen.Soak;

internal static class Responsiveness
{
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    /// <summary>The server has one slot, so the next call is answered only once the cancelled one has let go.</summary>
    public static async Task MeasureCancels(string program, ScreenRequest request)
    {
        using var server = new ServerProcess(program, "--max-calls", "1");
        using var channel = server.Connect();
        var prolonged = Study.Prolonged(request);
        var trivial = new ScreenRequest { Network = new() { Buses = { new Bus { Id = "1" } } } };
        await Study.Screen(channel, [trivial]);

        // The delays are spread so that cancels fall into every stage.
        foreach (int afterMs in (int[])[50, 100, 200, 400, 800, 1600, 3200])
        {
            using var cancellation = new CancellationTokenSource();
            var call = Study.Screen(channel, [prolonged], new(cancellationToken: cancellation.Token));
            await Task.Delay(afterMs);
            double busyMb = server.ResidentMb;
            var clock = Stopwatch.StartNew();
            await cancellation.CancelAsync();
            await Study.Screen(channel, [trivial]);
            double freedMs = clock.Elapsed.TotalMilliseconds;
            var cpu = server.CpuTime;
            await Task.Delay(1000);
            Console.WriteLine($"cancel after {afterMs,4} ms: slot free in {freedMs,4:F0} ms; in the next second "
                + $"{(server.CpuTime - cpu).TotalMilliseconds,3:F0} ms of CPU, and memory from {busyMb:F0} to {server.ResidentMb:F0} MiB");
            await Cancelled(call);
        }
    }

    /// <summary>With fair shares, a call beside n others takes at most n + 1 times as long as alone.</summary>
    public static async Task MeasureSharing(string program, ScreenRequest request)
    {
        using var server = new ServerProcess(program);
        using var channel = server.Connect();
        var info = new ServerInfoService.ServerInfoServiceClient(channel);
        var prolonged = Study.Prolonged(request);
        await Study.Screen(channel, [request]);
        await info.GetServerInfoAsync(new());
        foreach (int others in (int[])[0, 1, 3, 7])
        {
            using var cancellation = new CancellationTokenSource();
            var load = Enumerable.Range(0, others)
                .Select(_ => Study.Screen(channel, [prolonged], new(cancellationToken: cancellation.Token))).ToList();
            await Task.Delay(500);
            double[] calls = await Time(3, () => Study.Screen(channel, [request]));
            double[] infos = await Time(20, () => info.GetServerInfoAsync(new()).ResponseAsync);
            Console.WriteLine(
                $"beside {others} busy calls: Screen {Median(calls):F0} ms (median of 3), GetServerInfo {infos.Max():F0} ms (worst of 20)");
            await cancellation.CancelAsync();
            await Task.WhenAll(load.Select(Cancelled));
        }
    }

    private static async Task<double[]> Time(int runs, Func<Task> call)
    {
        double[] milliseconds = new double[runs];
        for (int run = 0; run < runs; run++)
        {
            long started = Stopwatch.GetTimestamp();
            await call();
            milliseconds[run] = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        }

        return milliseconds;
    }

    private static async Task Cancelled(Task call)
    {
        try
        {
            await call;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Cancelled)
        {
            return;
        }

        throw new InvalidOperationException("The call ended before its cancel. Take a larger case.");
    }
}
