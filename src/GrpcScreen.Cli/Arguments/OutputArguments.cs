using System.CommandLine;

namespace GrpcScreen.Cli.Arguments;

/// <summary>In what form the result is written, and where.</summary>
internal sealed class OutputArguments(Command command, string formats)
{
    private readonly Option<string> format =
        command.Value("--format", formats, "Default: what the name of the output file suggests, else table.");
    private readonly Option<string> output = AddOutput(command);

    public static Option<string> AddOutput(Command command) =>
        command.Value("--output", "FILE", "Instead of standard output. An older file is replaced only by a complete one.");

    public string? Path(ParseResult parsed) => parsed.GetValue(output);

    public string Format(ParseResult parsed)
    {
        string suggested = System.IO.Path.GetExtension(Path(parsed) ?? "").TrimStart('.').ToLowerInvariant();
        return parsed.Choice(format)
            ?? (suggested is "jsonl" or "ndjson" ? "json" : formats.Split('|').Contains(suggested) ? suggested : "table");
    }
}
