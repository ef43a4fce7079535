using GrpcScreen.Server;
using GrpcScreen.V1;

namespace GrpcScreen.Cli.Calls;

/// <summary>The server's own handler in this process: no socket, no web host, and no need to cut a request into pieces.</summary>
internal sealed class LocalEngine(EngineSettings settings) : IEngine
{
    private readonly ScreeningHandler handler = new(settings);
    private readonly CancellationTokenSource abandoned = new();

    public IEnumerable<ScreenResponse> Screen(ScreenRequest request) =>
        handler.Screen(Only(request), abandoned.Token).ToBlockingEnumerable();

    public IEnumerable<CheckDispatchResponse> CheckDispatch(CheckDispatchRequest request) =>
        handler.CheckDispatch(Only(request), abandoned.Token).ToBlockingEnumerable();

    public IEnumerable<ReduceResponse> Reduce(ReduceRequest request) =>
        handler.Reduce(Only(request), abandoned.Token).ToBlockingEnumerable();

    public void Dispose()
    {
        abandoned.Cancel();
        abandoned.Dispose();
    }

    private static async IAsyncEnumerable<T> Only<T>(T request)
    {
        yield return request;
    }
}
