using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace GrpcScreen.Server.Tests.Support;

/// <summary>Makes real certificates and tokens, and writes them to a folder that it deletes afterwards.</summary>
internal sealed class Credentials : IDisposable
{
    public const string ClientUse = "1.3.6.1.5.5.7.3.2";
    public const string ServerUse = "1.3.6.1.5.5.7.3.1";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("grpcscreen-");

    public static X509Certificate2 Authority(string name, X509Certificate2? issuer = null) =>
        Create(name, issuer, -10, issuer is null ? 10 : 9, [X509BasicConstraintsExtension.CreateForCertificateAuthority()]);

    /// <summary>For 127.0.0.1. Without an issuer it is self-signed. Days count from now.</summary>
    public static X509Certificate2 Leaf(
        X509Certificate2? issuer, string use, int fromDay = -1, int toDay = 1, params X509Extension[] extensions)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        var usage = new X509EnhancedKeyUsageExtension([new Oid(use)], critical: false);
        return Create("control-room", issuer, fromDay, toDay, [names.Build(), usage, .. extensions]);
    }

    public static string Token(
        SigningCredentials? signer, int? validSeconds = 3600, string audience = "grpcscreen", string issuer = "operator") =>
        new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }.CreateToken(new SecurityTokenDescriptor
        {
            Audience = audience,
            Issuer = issuer,
            Claims = new Dictionary<string, object> { ["sub"] = "market-engine" },
            Expires = validSeconds is { } seconds ? DateTime.UtcNow.AddSeconds(seconds) : null,
            SigningCredentials = signer,
        });

    public string Write(string text)
    {
        string path = Path.Combine(folder.FullName, Path.GetRandomFileName());
        File.WriteAllText(path, text + "\n");
        return path;
    }

    public string Write(params X509Certificate2[] certificates) =>
        Write(string.Join('\n', certificates.Select(one => one.ExportCertificatePem())));

    public string WriteKey(X509Certificate2 certificate) => Write(certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());

    public void Dispose() => folder.Delete(recursive: true);

    private static X509Certificate2 Create(string name, X509Certificate2? issuer, int fromDay, int toDay, X509Extension[] extensions)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        Array.ForEach(extensions, request.CertificateExtensions.Add);
        DateTimeOffset from = DateTimeOffset.UtcNow.AddDays(fromDay), to = DateTimeOffset.UtcNow.AddDays(toDay);
        return issuer is null
            ? request.CreateSelfSigned(from, to)
            : request.Create(issuer, from, to, RandomNumberGenerator.GetBytes(8)).CopyWithPrivateKey(key);
    }
}
