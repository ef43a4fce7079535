using System.Text;
using System.Text.Json;
using GrpcScreen.Formats.Text;

namespace GrpcScreen.Formats.Json;

/// <summary>Parses JSON into located values. Comments and trailing commas are allowed.</summary>
internal static class JsonTree
{
    /// <summary>The file's one value.</summary>
    public static JsonValue Parse(SourceText source)
    {
        List<JsonValue> values = ParseAll(source);
        return values.Count == 1 ? values[0] : throw values[1].Error("a second JSON value starts here; the file must hold one");
    }

    /// <summary>Every top-level value, of which there is at least one.</summary>
    public static List<JsonValue> ParseAll(SourceText source)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(QuoteInfinities(source.Text));
        var reader = new Utf8JsonReader(bytes, new JsonReaderOptions
        {
            AllowMultipleValues = true,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = InputLimits.Depth,
        });
        List<JsonValue> roots = [];
        JsonValue? open = null;
        string key = "";
        int line = 1, counted = 0, values = 0;
        try
        {
            while (!(open is null && roots.Count > 0 && OnlyClosingBraces(bytes, (int)reader.BytesConsumed)) && reader.Read())
            {
                for (int start = (int)reader.TokenStartIndex; counted < start; counted++)
                {
                    line += bytes[counted] == '\n' ? 1 : 0;
                }

                if (reader.TokenType == JsonTokenType.PropertyName)
                {
                    key = reader.GetString()!;
                }
                else if (reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
                {
                    open = open!.Parent;
                }
                else
                {
                    var value = new JsonValue(source, open, KindOf(reader.TokenType), line)
                    {
                        Key = key,
                        Text = reader.TokenType == JsonTokenType.String ? reader.GetString()! : "",
                        Number = reader.TokenType == JsonTokenType.Number ? reader.GetDouble() : 0,
                    };
                    if (++values > InputLimits.Values || !double.IsFinite(value.Number))
                    {
                        throw source.Error(line, values > InputLimits.Values
                            ? $"the file holds more than the limit of {InputLimits.Values:N0} values"
                            : "a number is too large");
                    }

                    if (open is null)
                    {
                        roots.Add(value);
                    }
                    else
                    {
                        open.Add(value);
                    }

                    key = "";
                    open = value.Kind is JsonValueKind.Object or JsonValueKind.Array ? value : open;
                }
            }
        }
        catch (JsonException fault)
        {
            string cause = fault.Message.Split(" LineNumber:")[0];
            throw source.Error((int?)fault.LineNumber + 1 ?? line, $"not valid JSON at column {fault.BytePositionInLine + 1}: {cause}");
        }
        catch (Exception fault) when (fault is InvalidOperationException or FormatException)
        {
            throw source.Error(line, "not valid JSON: " + fault.Message);
        }

        return roots.Count > 0 ? roots : throw source.Error(line, "the file holds no JSON value");
    }

    // Python's json module writes an infinite bound as a bare word, where Protobuf's JSON has it in quotes.
    private static string QuoteInfinities(string text)
    {
        const string Word = "Infinity";
        if (!text.Contains(Word, StringComparison.Ordinal))
        {
            return text;
        }

        var quoted = new StringBuilder(text.Length);
        int copied = 0;
        bool inString = false;
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] == '"')
            {
                inString = !inString;
            }
            else if (inString && text[at] == '\\')
            {
                at++;
            }
            else if (!inString && text[at] == Word[0] && text.AsSpan(at).StartsWith(Word))
            {
                int start = at > 0 && text[at - 1] == '-' ? at - 1 : at, end = at + Word.Length;
                quoted.Append(text, copied, start - copied).Append('"').Append(text, start, end - start).Append('"');
                copied = end;
            }
        }

        return quoted.Append(text, copied, text.Length - copied).ToString();
    }

    // Published UnitCommitment.jl instances end in one brace too many.
    private static bool OnlyClosingBraces(byte[] bytes, int start)
    {
        while (start < bytes.Length && bytes[start] is (byte)'}' or (byte)' ' or (byte)'\n' or (byte)'\t')
        {
            start++;
        }

        return start == bytes.Length;
    }

    private static JsonValueKind KindOf(JsonTokenType token) => token switch
    {
        JsonTokenType.StartObject => JsonValueKind.Object,
        JsonTokenType.StartArray => JsonValueKind.Array,
        JsonTokenType.String => JsonValueKind.String,
        JsonTokenType.Number => JsonValueKind.Number,
        JsonTokenType.True => JsonValueKind.True,
        JsonTokenType.False => JsonValueKind.False,
        _ => JsonValueKind.Null,
    };
}
