using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace GrpcScreen.Server.Tests;

public sealed class TelemetryTests
{
    private const string TraceId = "0af7651916cd43dd8448eb211c80319c";

    [Fact]
    public async Task Screen_WithACollector_ExportsEachStageUnderTheCallersTraceAndNoGridData()
    {
        var exports = new ConcurrentQueue<(string Path, string Body)>();
        await using var collector = await StartCollector(exports);
        using var server = await CommandLine.Serve("--otlp-endpoint", collector.Urls.Single());
        using var channel = SecuredServer.Connect("--server", server.Address)!;
        var request = Studies.ThreeBus();
        request.Periods[0].Id = request.Contingencies[0].Id = Studies.SecretId;
        var client = new ScreeningService.ScreeningServiceClient(channel);

        var answer = await client.Screen([new("traceparent", $"00-{TraceId}-b7ad6b7169203331-01")]).Exchange(request);
        server.CloseInput();
        Assert.Contains(TraceId, (await server.Exit()).Errors);

        string Exported(string service) =>
            string.Concat(exports.Where(export => export.Path.Contains(service)).Select(export => export.Body));
        string traces = Exported("TraceService"), metrics = Exported("MetricsService");
        var stages = answer[^1].Summary.Stages;
        Assert.All(stages, stage => Assert.Contains(stage.Name, traces));
        Assert.All(stages, stage => Assert.Contains(stage.Name, metrics));
        Assert.True(traces.Split(Encoding.Latin1.GetString(Convert.FromHexString(TraceId))).Length > stages.Count);
        Assert.Contains("grpcscreen.call.duration", metrics);
        Assert.DoesNotContain(Studies.SecretId, traces + metrics);
    }

    // Keeps each body with one character for each byte, so that names and ids can be searched for without OTLP's schema.
    private static async Task<WebApplication> StartCollector(ConcurrentQueue<(string, string)> exports)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2));
        var collector = builder.Build();
        collector.Run(async context =>
        {
            using var reader = new StreamReader(context.Request.Body, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
            exports.Enqueue((context.Request.Path, await reader.ReadToEndAsync()));
            context.Response.ContentType = "application/grpc";
            context.Response.AppendTrailer("grpc-status", "0");
            await context.Response.Body.WriteAsync(new byte[5]);
        });
        await collector.StartAsync();
        return collector;
    }
}
