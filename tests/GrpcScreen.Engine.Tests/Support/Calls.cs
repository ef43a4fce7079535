using GrpcScreen.Server;

namespace GrpcScreen.Engine.Tests.Support;

/// <summary>All that came for one period.</summary>
internal sealed record Answer(List<Constraint> Kept, List<Bound> FlowBounds, Summary Summary)
{
    /// <summary>Such as "l12 Upper after branch:l13".</summary>
    public string[] Names => [.. Kept.Select(constraint => LimitName.Of(constraint).ToString())];

    /// <summary>What may not depend on threads or timing.</summary>
    public string[] Content =>
        [.. Kept.Concat<object>(FlowBounds).Concat(Summary.Shortfalls).Append(Summary.Outcome).Append(Summary.Total).Select(part => $"{part}")];
}

internal sealed record Answers(Dictionary<string, Answer> Periods, List<Warning> Warnings)
{
    public Answer Only => Assert.Single(Periods).Value;
}

internal sealed record Reduction(List<string> Kept, Summary Summary, List<Warning> Warnings);

/// <summary>Whole calls of the handler.</summary>
internal static class Calls
{
    /// <summary>A call that takes this long has hung.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static EngineSettings OneThread { get; } = new() { Threads = 1 };

    public static Task<Answers> Screen(ScreenRequest request, EngineSettings? settings = null) => Screen([request], settings);

    public static async Task<Answers> Screen(IEnumerable<ScreenRequest> pieces, EngineSettings? settings = null)
    {
        var responses = await Collect(new ScreeningHandler(settings ?? OneThread).Screen(pieces.ToAsyncEnumerable()));
        var ofPeriods = responses.Where(r => r.Period.Length > 0 || (r.Warning is null && r.Progress is null));
        var periods = ofPeriods.GroupBy(r => r.Period).ToDictionary(g => g.Key, events =>
        {
            Assert.Same(events.Last(), Assert.Single(events, r => r.Summary is not null));
            return new Answer(
                [.. events.SelectMany(r => r.Constraints?.Constraints ?? [])], [.. events.SelectMany(r => r.FlowBounds?.Branches ?? [])],
                    events.Last().Summary);
        });
        return new Answers(periods, [.. responses.Select(r => r.Warning).OfType<Warning>()]);
    }

    /// <summary>Screens, and holds the answer against brute force.</summary>
    public static async Task<Answers> ScreenAudited(ScreenRequest request, EngineSettings? settings = null)
    {
        var answers = await Screen(request, settings);
        Audit.Verify(request, answers);
        return answers;
    }

    public static Task<List<CheckDispatchResponse>> Check(ScreenRequest study, params IEnumerable<Check> checks) => Check([new CheckDispatchRequest
    {
        Network = study.Network,
        Contingencies = { study.Contingencies },
        SingleOutages = study.SingleOutages,
        Options = new Options
        {
            ToleranceMw = study.Options?.ToleranceMw ?? 0,
            GeneratorLimits = study.Options?.GeneratorLimits ?? false,
            ShiftFactors = study.Options?.ShiftFactors ?? false,
        },
        Checks = { checks },
    }]);

    public static Task<List<CheckDispatchResponse>> Check(IEnumerable<CheckDispatchRequest> pieces, EngineSettings? settings = null) =>
        Collect(new ScreeningHandler(settings ?? OneThread).CheckDispatch(pieces.ToAsyncEnumerable()));

    public static Task<Reduction> Reduce(LinearSystem system, EngineSettings? settings = null) =>
        Reduce([new ReduceRequest { System = system }], settings);

    public static async Task<Reduction> Reduce(IEnumerable<ReduceRequest> pieces, EngineSettings? settings = null)
    {
        var responses = await Collect(new ScreeningHandler(settings ?? OneThread).Reduce(pieces.ToAsyncEnumerable()));
        Assert.Same(responses[^1], Assert.Single(responses, r => r.Summary is not null));
        return new Reduction([.. responses.SelectMany(r => r.Kept?.Ids ?? [])], responses[^1].Summary,
            [.. responses.Select(r => r.Warning).OfType<Warning>()]);
    }

    private static Task<List<T>> Collect<T>(IAsyncEnumerable<T> responses) => responses.ToListAsync().AsTask().WaitAsync(Patience);
}
