using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Health.V1;
using Microsoft.IdentityModel.Tokens;
using static GrpcScreen.Server.Tests.Support.Credentials;

namespace GrpcScreen.Server.Tests;

public sealed class AccessTests(SecuredServer server) : IClassFixture<SecuredServer>
{
    // From the generated code, so that a service added to the contract is tested without anyone thinking of it.
    private static readonly (string Service, string Method)[] EveryRpcButHealth =
    [
        .. typeof(ScreenRequest).Assembly.GetExportedTypes()
            .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<Google.Protobuf.Reflection.ServiceDescriptor>()
            .SelectMany(service => service.Methods.Select(method => (service.FullName, method.Name))),
        ("grpc.reflection.v1.ServerReflection", "ServerReflectionInfo"),
        ("grpc.reflection.v1alpha.ServerReflection", "ServerReflectionInfo"),
    ];

    [Theory]
    [InlineData("nothing", "needs a client certificate or a bearer token")]
    [InlineData("certificate of an authority with the same name", "not from an authority")]
    [InlineData("self-signed certificate", "not from an authority")]
    [InlineData("expired certificate", "has expired")]
    [InlineData("future certificate", "not valid yet")]
    [InlineData("server certificate", "not meant for clients")]
    [InlineData("token under another secret", "not valid for this server")]
    [InlineData("token under another key", "not valid for this server")]
    [InlineData("expired token", "has expired")]
    [InlineData("token without expiry", "not valid for this server")]
    [InlineData("unsigned token", "not valid for this server")]
    [InlineData("token for another audience", "not valid for this server")]
    [InlineData("token of another issuer", "not valid for this server")]
    [InlineData("text that is no token", "not valid for this server")]
    public async Task EveryRpcButHealth_BadCredential_IsRefusedWithTheCause(string credential, string cause)
    {
        using var channel = SecuredServer.Connect([.. server.ClientArguments, .. Arguments(credential)])!;

        Assert.True(EveryRpcButHealth.Length >= 7);
        foreach (var (service, method) in EveryRpcButHealth)
        {
            await channel.Raw(service, method).Exchange([[]]).Fails(StatusCode.Unauthenticated, cause);
        }

        var health = await new Health.HealthClient(channel).CheckAsync(new()).ResponseAsync.Soon();
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
    }

    [Theory]
    [InlineData("certificate")]
    [InlineData("certificate of the intermediate")]
    [InlineData("token")]
    [InlineData("token under the key")]
    public async Task EveryRpc_GoodCredential_IsAdmitted(string credential)
    {
        using var channel = SecuredServer.Connect([.. server.ClientArguments, .. Arguments(credential)])!;

        foreach (var (service, method) in EveryRpcButHealth)
        {
            var error = await Record.ExceptionAsync(() => channel.Raw(service, method).Exchange([[]]));
            Assert.True(error is null or RpcException { StatusCode: StatusCode.InvalidArgument }, $"{service}/{method}: {error}");
        }
    }

    [Fact]
    public async Task Call_CertificateThatSaysWhereItsIssuerIs_MakesTheServerFetchNothing()
    {
        using var issuerSite = new TcpListener(IPAddress.Loopback, 0);
        issuerSite.Start();
        var pointer = new X509AuthorityInformationAccessExtension(null, [$"http://{issuerSite.LocalEndpoint}/issuer.cer"]);
        var certificate = Leaf(Authority("unknown"), ClientUse, extensions: pointer);
        using var channel = SecuredServer.Connect([.. server.ClientArguments, .. server.Showing(certificate)])!;

        await new ScreeningService.ScreeningServiceClient(channel).Screen().Exchange().Fails(StatusCode.Unauthenticated);

        Assert.False(issuerSite.Pending());
    }

    [Fact]
    public async Task Call_ServerOfAnotherAuthority_IsNotTrusted()
    {
        using var channel = SecuredServer.Connect(
            [.. server.ClientArguments[..3], server.Files.Write(Authority("root")), .. Arguments("token")])!;

        var error = await Assert.ThrowsAsync<RpcException>(() => new Health.HealthClient(channel).CheckAsync(new()).ResponseAsync.Soon());

        Assert.IsType<System.Security.Authentication.AuthenticationException>(error.Status.DebugException?.GetBaseException());
    }

    [Fact]
    public async Task Screen_CommandLineWithACertificate_PrintsWhatItDoesInProcess()
    {
        string[] screen = ["screen", Folders.Example("three-bus.json"), "--format", "csv"];

        var remote = await CommandLine.Run([.. screen, .. server.ClientArguments, .. Arguments("certificate")]);

        Assert.True(remote.ExitCode == 0, remote.Errors);
        Assert.Equal((await CommandLine.Run(screen)).Output, remote.Output);
    }

    private string[] Arguments(string credential) => credential switch
    {
        "nothing" => [],
        "certificate" => server.Showing(Leaf(server.Root, ClientUse)),
        "certificate of the intermediate" => server.Showing(Leaf(server.Intermediate, ClientUse)),
        "certificate of an authority with the same name" => server.Showing(Leaf(Authority("root"), ClientUse)),
        "self-signed certificate" => server.Showing(Leaf(null, ClientUse)),
        "expired certificate" => server.Showing(Leaf(server.Root, ClientUse, fromDay: -2, toDay: -1)),
        "future certificate" => server.Showing(Leaf(server.Root, ClientUse, fromDay: 1, toDay: 2)),
        "server certificate" => server.Showing(Leaf(server.Root, ServerUse)),
        "token" => server.Bearing(Token(server.SecretSigner)),
        "token under the key" => server.Bearing(Token(server.RsaSigner)),
        "token under another secret" => server.Bearing(Token(new(new SymmetricSecurityKey(new byte[32]), SecurityAlgorithms.HmacSha256))),
        "token under another key" => server.Bearing(Token(new(new RsaSecurityKey(RSA.Create(2048)), SecurityAlgorithms.RsaSha256))),
        "expired token" => server.Bearing(Token(server.SecretSigner, validSeconds: -2)),
        "token without expiry" => server.Bearing(Token(server.SecretSigner, validSeconds: null)),
        "unsigned token" => server.Bearing(Token(null)),
        "token for another audience" => server.Bearing(Token(server.SecretSigner, audience: "billing")),
        "token of another issuer" => server.Bearing(Token(server.SecretSigner, issuer: "stranger")),
        "text that is no token" => server.Bearing("letmein"),
        _ => throw new ArgumentOutOfRangeException(nameof(credential)),
    };
}
