using System.Net;
using GrpcScreen.Server.Hosting.Access;
using GrpcScreen.Server.Hosting.Calls;
using GrpcScreen.Server.Hosting.Services;
using Microsoft.Extensions.Logging;

namespace GrpcScreen.Server.Hosting;

internal sealed record HostSettings
{
    public required Importer Importer { get; init; }

    /// <summary>Port 0 takes a free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 50051);

    /// <summary>A second address that serves health alone, without TLS, which Kubernetes' gRPC probes cannot speak.</summary>
    public IPEndPoint? HealthListen { get; init; }

    public EngineSettings Engine { get; init; } = new();

    public AccessSettings Access { get; init; } = new();

    public CallLimits Limits { get; init; } = new();

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public Action<ILoggingBuilder> AddLogOutput { get; init; } = _ => { };

    /// <summary>Where traces and metrics go. Without it, nothing leaves the process.</summary>
    public Uri? OtlpEndpoint { get; init; }
}
