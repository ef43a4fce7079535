using System.Diagnostics;
using System.Net;
using Grpc.Core;
using GrpcScreen.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GrpcScreen.Cli.Tests;

public sealed class RemoteTests(RemoteTests.RunningServer server) : IClassFixture<RemoteTests.RunningServer>
{
    [Theory]
    [InlineData(0, "screen synthetic.m --format csv --shift-factors")]
    [InlineData(1, "check synthetic.m synthetic-dispatch.csv")]
    [InlineData(0, "reduce flow-based-domain.json --format lp")]
    public async Task Command_OnAServer_GivesWhatItGivesInProcess(int exitCode, string command)
    {
        Run local = (await Run.Of(command.Split(' '))).Exits(exitCode);
        Run remote = (await Run.Of([.. command.Split(' '), "--server", server.Url])).Exits(exitCode);

        Assert.Equal(local.Output, remote.Output);
    }

    // Request and answer are each several times what HTTP/2 buffers, so this ends only if reading goes on during writing.
    [Fact]
    public async Task Screen_LongStudy_IsSentAndAnsweredAtOnce()
    {
        var request = ScreenRequest.Parser.ParseJson(File.ReadAllText(Folders.Example("three-bus.json")));
        request.Periods.Add(Enumerable.Range(0, 600)
            .Select(at => new Period { Id = $"{at}".PadRight(200, '.'), SideConstraints = { Padding() } }));

        Run run = (await Run.Fed(request.ToString(), "screen", "-", "--format", "json", "--server", server.Url)).Exits(0);

        Assert.Equal(601, run.Summaries.Count);

        static Inequality Padding() =>
            new() { Terms = { Enumerable.Repeat(new Term { Generator = "1", Coefficient = 1e-3 }, 600) }, UpperBound = 999 };
    }

    [Fact]
    public async Task Screen_RefusedByTheServer_IsBadInput() =>
        Assert.Contains("cplex", (await Run.Of("screen", "synthetic.m", "--lp-backend", "cplex", "--server", server.Url)).Exits(2).Errors);

    [Fact]
    public async Task Screen_HttpsToAServerWithoutTls_NamesTheScheme() =>
        Assert.Contains(
            "needs http://", (await Run.Of("screen", "three-bus.json", "--server", server.Url.Replace("http", "https"))).Exits(3).Errors);

    [Fact]
    public async Task Screen_ThreadsWithAServer_IsRefused() =>
        Assert.Contains("--threads", (await Run.Of("screen", "three-bus.json", "--threads", "1", "--server", server.Url)).Exits(2).Errors);

    [Theory]
    [InlineData("ends", "before the summary")]
    [InlineData("fails", "going down")]
    public async Task Screen_ServerStopsWithinAPeriod_ShowsNoneOfIt(string how, string message)
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(new BrokenService(fails: how == "fails")).AddGrpc();
        await using WebApplication broken = builder.Build();
        broken.MapGrpcService<BrokenService>();
        await broken.StartAsync();

        Run run = (await Run.Of("screen", "three-bus.json", "--format", "json", "--server", broken.Urls.Single())).Exits(3);

        Assert.Equal("", run.Output);
        Assert.Contains(message, run.Errors);
    }

    public sealed class RunningServer : IAsyncLifetime
    {
        private readonly Process process = Run.Start("serve", "--listen", "127.0.0.1:0", "--exit-with-stdin");

        public string Url { get; private set; } = "";

        public async Task InitializeAsync()
        {
            process.BeginErrorReadLine();
            Url = (await process.StandardOutput.ReadLineAsync().WaitAsync(Run.Timeout))!.Split(' ')[^1];
            _ = process.StandardOutput.ReadToEndAsync();
        }

        public async Task DisposeAsync()
        {
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(Run.Timeout);
            process.Dispose();
        }
    }

    private sealed class BrokenService(bool fails) : ScreeningService.ScreeningServiceBase
    {
        public override async Task Screen(
            IAsyncStreamReader<ScreenRequest> requestStream, IServerStreamWriter<ScreenResponse> responseStream, ServerCallContext context)
        {
            await responseStream.WriteAsync(
                new ScreenResponse { Period = "peak", Constraints = new() { Constraints = { new Constraint { Branch = "1" } } } });
            if (fails)
            {
                throw new RpcException(new Status(StatusCode.Unavailable, "going down"));
            }
        }
    }
}
