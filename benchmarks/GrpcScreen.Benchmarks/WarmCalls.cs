using System.Diagnostics;
using System.Text.Json;
using System.Threading.Channels;
using GrpcScreen.Formats;
using GrpcScreen.Server;
using GrpcScreen.V1;

namespace GrpcScreen.Benchmarks;

/// <summary>Times calls of a handler that has run before, as in a server: from the request to the last response, without files or JIT.</summary>
internal static class WarmCalls
{
    private const int Unmeasured = 3, Measured = 7;

    /// <summary>Prints one JSON line of median seconds for each request file. Checks are of the request's own witnesses.</summary>
    public static async Task Report(string[] paths)
    {
        foreach (string path in paths)
        {
            ScreenRequest request = StudyReader.Read(new InputFile(path, File.ReadAllBytes(path)), new StudyOptions()).Request;
            List<double> one = [], two = [];
            for (int round = 0; round < Unmeasured + Measured; round++)
            {
                one.Add(await Seconds(() => Screen(request, threads: 1)));
                two.Add(await Seconds(() => Screen(request, threads: 2)));
            }

            Console.WriteLine(JsonSerializer.Serialize(new { oneThread = Median(one), twoThreads = Median(two), check = await Check(request) }));
        }
    }

    private static Task<List<ScreenResponse>> Screen(ScreenRequest request, int threads) =>
        new ScreeningHandler(new EngineSettings { Threads = threads }).Screen(new[] { request }.ToAsyncEnumerable()).ToListAsync().AsTask();

    private static async Task<double> Check(ScreenRequest study)
    {
        ScreenRequest request = study.Clone();
        request.Options = new Options { Witnesses = true };
        request.Periods.Clear();
        Dispatch[] dispatches = [.. (await Screen(request, 2)).SelectMany(r => r.Constraints?.Constraints ?? []).Select(c => c.Witness).Take(30)];
        var checks = Channel.CreateUnbounded<CheckDispatchRequest>();
        checks.Writer.TryWrite(new CheckDispatchRequest { Network = study.Network, SingleOutages = study.SingleOutages });
        await using IAsyncEnumerator<CheckDispatchResponse> answers =
            new ScreeningHandler(new EngineSettings { Threads = 2 }).CheckDispatch(checks.Reader.ReadAllAsync()).GetAsyncEnumerator();
        var seconds = new List<double>();
        foreach (Dispatch dispatch in dispatches)
        {
            checks.Writer.TryWrite(new CheckDispatchRequest { Checks = { new Check { Dispatch = dispatch } } });
            seconds.Add(await Seconds(() => answers.MoveNextAsync().AsTask()));
        }

        return Median(seconds);
    }

    private static async Task<double> Seconds(Func<Task> call)
    {
        long start = Stopwatch.GetTimestamp();
        await call();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static double Median(List<double> seconds) => seconds.Skip(Unmeasured).Order().ElementAt((seconds.Count - Unmeasured) / 2);
}
