using System.Text.Json;
using GrpcScreen.Formats.Text;

namespace GrpcScreen.Formats.Json;

/// <summary>A JSON value that knows its file, line and path, so that any fault found in it later can be located.</summary>
internal sealed class JsonValue(SourceText source, JsonValue? parent, JsonValueKind kind, int line)
{
    private static readonly List<JsonValue> None = [];

    private List<JsonValue>? children;

    public JsonValueKind Kind => kind;

    public int Line => line;

    /// <summary>Its name in the enclosing object; empty in an array.</summary>
    public string Key { get; init; } = "";

    public string Text { get; init; } = "";

    public double Number { get; init; }

    public JsonValue? Parent => parent;

    public IReadOnlyList<JsonValue> Children => children ?? None;

    private string Path => parent is null ? ""
        : parent.Kind == JsonValueKind.Array ? $"{parent.Path}[{parent.children!.IndexOf(this)}]"
        : (parent.Path is { Length: > 0 } path ? path + "." : "") + SourceText.Quote(Key)[1..^1];

    public void Add(JsonValue child) => (children ??= []).Add(child);

    /// <summary>The member of that name in any letter case, unless it is absent or null.</summary>
    public JsonValue? Find(string key)
    {
        JsonValue? found = null;
        foreach (JsonValue member in AsObject())
        {
            if (member.Key.Equals(key, StringComparison.OrdinalIgnoreCase))
            {
                found = found is null ? member : throw member.Error("is given twice");
            }
        }

        return found?.Kind == JsonValueKind.Null ? null : found;
    }

    public JsonValue Require(string key) => Find(key) ?? throw Error($"\"{key}\" is missing");

    public IReadOnlyList<JsonValue> AsObject() => kind == JsonValueKind.Object ? Children : throw Expected("an object in { }");

    public IReadOnlyList<JsonValue> AsArray() => kind == JsonValueKind.Array ? Children : throw Expected("a list in [ ]");

    public string AsString() => kind == JsonValueKind.String ? Text : throw Expected("text in double quotes");

    /// <summary>Finite. It may stand in quotes.</summary>
    public double AsNumber() => kind == JsonValueKind.Number ? Number
        : Numbers.TryParse(Text, out double quoted) ? quoted
        : throw Expected("a number");

    public bool AsBoolean() => kind is JsonValueKind.True or JsonValueKind.False
        ? kind == JsonValueKind.True
        : throw Expected("true or false");

    public InputException Error(string cause) => source.Error(line, Path is { Length: > 0 } path ? $"{path}: {cause}" : cause);

    public InputException Expected(string what) => Error($"expected {what}, found " + kind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "a list",
        JsonValueKind.String => "the text " + SourceText.Quote(Text),
        JsonValueKind.Number => "the number " + Numbers.Show(Number),
        _ => kind.ToString().ToLowerInvariant(),
    });
}
