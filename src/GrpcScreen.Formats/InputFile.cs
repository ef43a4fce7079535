namespace GrpcScreen.Formats;

/// <summary>A file's bytes, with the name that messages call it by. Readers never open a path themselves.</summary>
internal sealed record InputFile(string Name, ReadOnlyMemory<byte> Content)
{
    /// <summary>Stops a reader in mid-file.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told the size of each block that gzip gives. It may throw, to hold the file to a limit of its own.</summary>
    public Action<int>? Expanded { get; init; }
}
