using GrpcScreen.Server;
using GrpcScreen.V1;

namespace GrpcScreen.Cli.Calls;

/// <summary>The server's own handler in this process: no socket, no web host, and no need to cut a request into pieces.</summary>
internal sealed class LocalEngine(EngineSettings settings) : IEngine
{
    private readonly ScreeningHandler handler = new(settings);

    public IEnumerable<ScreenResponse> Screen(ScreenRequest request) => handler.Screen(Only(request)).ToBlockingEnumerable();

    public IEnumerable<CheckDispatchResponse> CheckDispatch(CheckDispatchRequest request) =>
        handler.CheckDispatch(Only(request)).ToBlockingEnumerable();

    public IEnumerable<ReduceResponse> Reduce(ReduceRequest request) => handler.Reduce(Only(request)).ToBlockingEnumerable();

    public void Dispose()
    {
    }

    private static async IAsyncEnumerable<T> Only<T>(T request)
    {
        yield return request;
    }
}
