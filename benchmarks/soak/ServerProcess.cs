using System.Diagnostics;
using Grpc.Net.Client;

namespace GrpcScreen.Soak;

internal sealed class ServerProcess : IDisposable
{
    private readonly Process process;
    private readonly Task<string> errors;
    private readonly string address;

    public ServerProcess(string program, params string[] options)
    {
        string[] arguments = ["serve", "--listen", "127.0.0.1:0", "--exit-with-stdin", "--log-level", "error", .. options];
        process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        errors = process.StandardError.ReadToEndAsync();
        address = process.StandardOutput.ReadLine()?.Split(' ')[^1] ?? throw new InvalidOperationException(errors.Result);
    }

    public double ResidentMb => Current.WorkingSet64 / 1048576.0;

    public TimeSpan CpuTime => Current.TotalProcessorTime;

    public int Handles => Current.HandleCount;

    private Process Current
    {
        get
        {
            process.Refresh();
            return process;
        }
    }

    /// <summary>A connection of its own.</summary>
    public GrpcChannel Connect(SocketsHttpHandler? handler = null) =>
        GrpcChannel.ForAddress(
            address, new() { HttpHandler = handler ?? new SocketsHttpHandler { UseProxy = false }, DisposeHttpClient = true });

    /// <summary>Returns the errors that it logged.</summary>
    public string Stop()
    {
        process.StandardInput.Close();
        return errors.Result;
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
