using System.Runtime.InteropServices;

namespace GrpcScreen.Cli.Terminal;

/// <summary>Nobody reads the result any more, as after <c>| head</c>. The command ends without a word.</summary>
internal sealed partial class ClosedPipeException : Exception
{
    private const short PollError = 0x8;
    private const short PollHangUp = 0x10;

    // The runtime's console stream hides a broken pipe, so that a long run would go on writing to no one.
    public static bool StandardOutputIsClosed()
    {
        var standardOutput = new PollRequest { Descriptor = 1 };
        return OperatingSystem.IsLinux() && Poll(ref standardOutput, 1, 0) > 0 && (standardOutput.Found & (PollError | PollHangUp)) != 0;
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest requests, nuint count, int timeoutMs);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
