using System.CommandLine;
using GrpcScreen.Cli.Arguments;
using GrpcScreen.Server.Hosting.Access;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace GrpcScreen.Cli.Serving;

/// <summary>For operators without an identity provider.</summary>
internal sealed class TokenCommand : Command
{
    private const double MaxHours = 10 * 366 * 24;

    private readonly Option<string> secret;
    private readonly Option<string> subject;
    private readonly Option<string> validHours;

    public TokenCommand()
        : base("token", "Print a bearer token for a server that has the same --token-secret.")
    {
        secret = this.Value("--token-secret", "FILE", "The secret to sign with.");
        subject = this.Value("--subject", "NAME", "Who the token is for, as the server's log will show it.");
        validHours = this.Value("--valid-hours", "H", "Default: 24.");
        secret.Required = subject.Required = true;
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        double hours = parsed.Positive(validHours) ?? 24;
        string token = new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }.CreateToken(new SecurityTokenDescriptor
        {
            Audience = AccessSettings.DefaultAudience,
            Claims = new Dictionary<string, object> { ["sub"] = parsed.GetRequiredValue(subject) },
            Expires = hours <= MaxHours
                ? DateTime.UtcNow.AddHours(hours)
                : throw new UsageException($"--valid-hours must be at most {MaxHours}"),
            SigningCredentials = new SigningCredentials(
                CredentialFiles.Secret(parsed.GetRequiredValue(secret)), SecurityAlgorithms.HmacSha256),
        });
        Console.Out.WriteLine(token);
        return ExitCode.Done;
    }
}
