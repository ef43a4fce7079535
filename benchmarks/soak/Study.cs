using System.Diagnostics;
using Grpc.Core;
using GrpcScreen.V1;

namespace GrpcScreen.Soak;

/// <summary>A request, and the constraints that the command line finds for it with no server and no other load.</summary>
internal sealed record Study(ScreenRequest Request, IReadOnlyList<Constraint> Expected)
{
    public static ScreenRequest Convert(string program, string[] arguments) =>
        ScreenRequest.Parser.ParseJson(Output(program, ["convert", .. arguments]));

    public static Study Load(string program, string[] arguments) => new(
        Convert(program, arguments),
        Constraints(
            Output(program, ["screen", .. arguments, "--format", "json"]).Trim().Split('\n').Select(ScreenResponse.Parser.ParseJson)));

    /// <summary>The request with so many periods that it keeps a server busy until it is cancelled.</summary>
    public static ScreenRequest Prolonged(ScreenRequest request)
    {
        var longer = request.Clone();
        double uncertainty = request.Periods.FirstOrDefault()?.LoadUncertainty ?? 0;
        longer.Periods.Clear();
        longer.Periods.Add(
            Enumerable.Range(0, 5000).Select(index => new Period { Id = $"{index}", LoadUncertainty = uncertainty + (index % 7 * 0.001) }));
        return longer;
    }

    public static async Task<List<Constraint>> Screen(ChannelBase channel, IEnumerable<ScreenRequest> pieces, CallOptions options = default)
    {
        using var call = new ScreeningService.ScreeningServiceClient(channel).Screen(options);

        // Not awaited: once the server has refused a call, .NET's client can leave a large write pending for ever.
        _ = Send(call.RequestStream, pieces);
        try
        {
            return Constraints(await call.ResponseStream.ReadAllAsync().ToListAsync());
        }
        catch (RpcException error) when (error.Status.DebugException is IOException { InnerException: null }
            && call.GetStatus().StatusCode is StatusCode.Cancelled or StatusCode.DeadlineExceeded)
        {
            // A read that races with the client's own cancel or deadline reports the aborted stream. The call has the true status.
            throw new RpcException(call.GetStatus());
        }
    }

    private static async Task Send(IClientStreamWriter<ScreenRequest> stream, IEnumerable<ScreenRequest> pieces)
    {
        try
        {
            foreach (var piece in pieces)
            {
                await stream.WriteAsync(piece);
            }

            await stream.CompleteAsync();
        }
        catch (Exception error) when (error is RpcException or IOException or HttpRequestException or OperationCanceledException)
        {
            // The answers tell why the call ended.
        }
    }

    private static List<Constraint> Constraints(IEnumerable<ScreenResponse> responses) =>
        [.. responses.SelectMany(response => response.Constraints?.Constraints ?? [])];

    private static string Output(string program, string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} {arguments[0]} ended with {process.ExitCode}.");
    }
}
