using System.Buffers;
using System.Runtime.CompilerServices;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using GrpcScreen.Server.Hosting.Calls;
using GrpcScreen.V1;

namespace GrpcScreen.Server.Hosting.Services;

internal sealed class ImportEndpoint(HostSettings settings, CallRunner calls) : ImportService.ImportServiceBase
{
    // Reading holds a file as bytes, as text, as a parsed tree and as a request.
    private const int MemoryPerFileByte = 32;

    // Clients refuse trailers over 8 KB, and a status message takes up to nine bytes for a character.
    private const int MaxNameLength = 255;
    private const int MaxMessageLength = 500;

    public override Task Import(
        IAsyncStreamReader<ImportRequest> requestStream, IServerStreamWriter<ImportResponse> responseStream, ServerCallContext context) =>
        calls.Run(requestStream, responseStream, context, Import);

    private static RpcException Invalid(string field, string cause)
    {
        cause = cause.Length <= MaxMessageLength ? cause : $"{cause[..(MaxMessageLength / 2)]}...{cause[^(MaxMessageLength / 2)..]}";
        var details = new BadRequest { FieldViolations = { new BadRequest.Types.FieldViolation { Field = field, Description = cause } } };
        return new Google.Rpc.Status { Code = (int)Code.InvalidArgument, Message = cause, Details = { Any.Pack(details) } }.ToRpcException();
    }

    private static void Append(Dictionary<FileRole, (string Name, ArrayBufferWriter<byte> Bytes)> files, FileChunk chunk)
    {
        if (chunk.Role == FileRole.Unspecified || !System.Enum.IsDefined(chunk.Role))
        {
            throw Invalid("chunk.role", "chunk.role must say what the file is for.");
        }

        if (chunk.Name.Length > MaxNameLength)
        {
            throw Invalid("chunk.name", $"chunk.name has more than {MaxNameLength} characters.");
        }

        if (!files.TryGetValue(chunk.Role, out var file))
        {
            files[chunk.Role] = file = (chunk.Name.Length > 0 ? chunk.Name : chunk.Role.ToString(), new ArrayBufferWriter<byte>());
        }
        else if (chunk.Name.Length > 0 && chunk.Name != file.Name)
        {
            throw Invalid("chunk.name", $"chunk.name: '{file.Name}' and '{chunk.Name}' have the same role; there can be one file for each.");
        }

        file.Bytes.Write(chunk.Data.Span);
    }

    private async IAsyncEnumerable<ImportResponse> Import(IAsyncEnumerable<ImportRequest> requests, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var files = new Dictionary<FileRole, (string Name, ArrayBufferWriter<byte> Bytes)>();
        ImportOptions? options = null;
        long bytes = 0, maxBytes = Math.Min(settings.Engine.MemoryLimitBytes / MemoryPerFileByte, Array.MaxLength);
        await foreach (var request in requests.WithCancellation(cancellation))
        {
            if (request.Options is not null)
            {
                options = options is null ? request.Options : throw Invalid("options", "options are set twice.");
            }

            if (request.Chunk is { } chunk)
            {
                bytes += chunk.Data.Length;
                if (bytes > maxBytes)
                {
                    throw new LimitException("max-memory-mb", $"Files of more than {maxBytes} bytes would take too much memory to read");
                }

                Append(files, chunk);
            }
        }

        if (!files.ContainsKey(FileRole.Case))
        {
            throw Invalid("chunk", "No chunk has the role FILE_ROLE_CASE.");
        }

        var uploaded = files.ToDictionary(file => file.Key, file => new UploadedFile(file.Value.Name, file.Value.Bytes.WrittenMemory));
        foreach (var response in Read(uploaded, options ?? new ImportOptions()))
        {
            yield return response;
        }
    }

    private List<ImportResponse> Read(Dictionary<FileRole, UploadedFile> files, ImportOptions options)
    {
        try
        {
            return [.. settings.Importer(files, options)];
        }
        catch (InvalidDataException error)
        {
            throw Invalid("chunk.data", error.Message);
        }
    }
}
