namespace GrpcScreen.Formats;

/// <summary>A file's bytes, with the name that messages call it by. Readers never open a path themselves.</summary>
internal sealed record InputFile(string Name, ReadOnlyMemory<byte> Content);
