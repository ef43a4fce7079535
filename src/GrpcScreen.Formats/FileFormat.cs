using GrpcScreen.Formats.Text;

namespace GrpcScreen.Formats;

internal enum FileFormat
{
    Unknown,
    Json,
    Matlab,
    PsseRaw,
}

internal static class FileFormats
{
    /// <summary>Tells the format by the first line that is not a comment. File names play no part.</summary>
    public static FileFormat Detect(SourceText source)
    {
        string text = source.Text;
        for (int start = 0, end; start < text.Length; start = end + 1)
        {
            end = text.IndexOf('\n', start) is >= 0 and int next ? next : text.Length;
            ReadOnlySpan<char> line = text.AsSpan(start, end - start).Trim();
            if (line.IsEmpty || line[0] is '#' or '/' or '!' or '*')
            {
                continue;
            }

            if (line[0] is '{' || (line[0] is '[' && !line.Contains("idx_", StringComparison.Ordinal) && !line.EndsWith("...")))
            {
                return FileFormat.Json;
            }

            if (line.StartsWith("@!") || (line[0] is '0' or '1' or ',' && (line.Length == 1 || line[1] is ',' or ' ' or '\t' or '/' || line[0] == ',')))
            {
                return FileFormat.PsseRaw;
            }

            bool matlab = line[0] is '%' or '[' || line.StartsWith("function", StringComparison.OrdinalIgnoreCase)
                || text.Contains("baseMVA", StringComparison.OrdinalIgnoreCase) || text.Contains("chgtab", StringComparison.Ordinal);
            return matlab ? FileFormat.Matlab : FileFormat.Unknown;
        }

        return FileFormat.Unknown;
    }
}
