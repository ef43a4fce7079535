namespace GrpcScreen.Lp;

/// <summary>A back end cannot run on this machine. The message gives the cause.</summary>
public sealed class LpBackendUnavailableException(string message, Exception? innerException = null) : Exception(message, innerException);
