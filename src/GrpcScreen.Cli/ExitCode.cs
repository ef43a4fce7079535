namespace GrpcScreen.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>No secure point exists, or a dispatch has violations.</summary>
    public const int Insecure = 1;

    public const int BadInput = 2;

    public const int Failed = 3;
}
