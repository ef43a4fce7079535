using GrpcScreen.V1;

namespace GrpcScreen.Server.Hosting.Services;

internal sealed record UploadedFile(string Name, ReadOnlyMemory<byte> Content);

/// <summary>Reads uploaded files, among them a case. The server knows no file format: whoever starts it supplies this.</summary>
/// <param name="charge">To be told of the bytes that compressed files expand to. It throws once they are too many.</param>
/// <exception cref="InvalidDataException">A file cannot be read; the message says where and why.</exception>
internal delegate IEnumerable<ImportResponse> Importer(
    IReadOnlyDictionary<FileRole, UploadedFile> files, ImportOptions options, Action<int> charge, CancellationToken cancellation);
