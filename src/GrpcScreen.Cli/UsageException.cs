namespace GrpcScreen.Cli;

/// <summary>Arguments that parse, but cannot be acted on.</summary>
internal sealed class UsageException(string message) : Exception(message);
