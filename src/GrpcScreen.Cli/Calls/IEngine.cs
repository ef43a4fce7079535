using GrpcScreen.V1;

namespace GrpcScreen.Cli.Calls;

/// <summary>The service's calls, each for one whole request. Errors are RpcException. Leaving a stream early cancels its call.</summary>
internal interface IEngine : IDisposable
{
    IEnumerable<ScreenResponse> Screen(ScreenRequest request);

    IEnumerable<CheckDispatchResponse> CheckDispatch(CheckDispatchRequest request);

    IEnumerable<ReduceResponse> Reduce(ReduceRequest request);
}
