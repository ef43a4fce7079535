using System.CommandLine;
using Google.Protobuf.WellKnownTypes;
using GrpcScreen.V1;

namespace GrpcScreen.Cli.Arguments;

/// <summary>Flags for the contract's Options. Each overrides a request file's value only when it is given.</summary>
internal interface IOptionGroup
{
    void Apply(ParseResult parsed, Options options);
}

/// <summary>What every call takes.</summary>
internal sealed class ToleranceOption(Command command, string unit = "MW") : IOptionGroup
{
    private readonly Option<string> tolerance =
        command.Value("--tolerance", unit, "By how much a limit may be exceeded unnoticed. Default: 0.001.");

    public void Apply(ParseResult parsed, Options options) => options.ToleranceMw = parsed.Positive(tolerance) ?? options.ToleranceMw;
}

/// <summary>What the calls that solve LPs take.</summary>
internal sealed class SolverOptions(Command command) : IOptionGroup
{
    // A year: as good as no limit, and within every timer's range.
    private const double MaxSeconds = 366 * 86_400;

    private readonly Option<string> timeLimit =
        command.Value("--time-limit", "S", "Seconds per period. What is undecided by then is kept.");
    private readonly Option<string> backend =
        command.Value("--lp-backend", "NAME", "highs or gurobi. Default: highs, or the server's choice.");

    public void Apply(ParseResult parsed, Options options)
    {
        options.LpBackend = parsed.GetValue(backend) ?? options.LpBackend;
        if (parsed.Positive(timeLimit) is { } seconds)
        {
            options.TimeLimit = Duration.FromTimeSpan(TimeSpan.FromSeconds(Math.Clamp(seconds, 1e-6, MaxSeconds)));
        }
    }
}

/// <summary>What the calls on a grid take.</summary>
internal sealed class GridOptions(Command command) : IOptionGroup
{
    private readonly Option<bool> generatorLimits =
        command.Switch("--generator-limits", "Keep generators within their range after a contingency too.");
    private readonly Option<bool> shiftFactors =
        command.Switch("--shift-factors", "Give each inequality in injections too, for models without flows.");

    public void Apply(ParseResult parsed, Options options)
    {
        options.GeneratorLimits = parsed.Or(generatorLimits, options.GeneratorLimits);
        options.ShiftFactors = parsed.Or(shiftFactors, options.ShiftFactors);
    }
}

/// <summary>All that a ScreenRequest takes.</summary>
internal sealed class ScreenOptions(Command command) : IOptionGroup
{
    private readonly Option<string> method = command.Value(
        "--method",
        "minimal|cheap|accurate|exhaustive",
        "Default: minimal. The other three are the methods of Madani, Lavaei and Baldick.");

    private readonly Option<bool> relax =
        command.Switch("--relax", "Where no secure point exists, raise the limits in the way and screen that.");
    private readonly Option<bool> witnesses =
        command.Switch("--witnesses", "For each kept constraint, give a dispatch that only it rules out.");
    private readonly Option<bool> flowBounds =
        command.Switch("--flow-bounds", "Give the range that each branch's base-case flow cannot leave.");
    private readonly IOptionGroup[] shared = [new GridOptions(command), new ToleranceOption(command), new SolverOptions(command)];

    public void Apply(ParseResult parsed, Options options)
    {
        options.Method = parsed.Choice(method) switch
        {
            "minimal" => ScreeningMethod.Unspecified,
            "cheap" => ScreeningMethod.CheapBounds,
            "accurate" => ScreeningMethod.AccurateBounds,
            "exhaustive" => ScreeningMethod.Exhaustive,
            _ => options.Method,
        };
        options.RelaxLimits = parsed.Or(relax, options.RelaxLimits);
        options.Witnesses = parsed.Or(witnesses, options.Witnesses);
        options.FlowBounds = parsed.Or(flowBounds, options.FlowBounds);
        Array.ForEach(shared, group => group.Apply(parsed, options));
    }
}
