using GrpcScreen.Grid;
using GrpcScreen.Grid.Contingencies;
using GrpcScreen.Grid.Flows;
using GrpcScreen.Redundancy;
using GrpcScreen.Screening.Limits;

namespace GrpcScreen.Screening;

/// <summary>What all periods share: the factorised network and the response to each contingency. Immutable.</summary>
internal sealed class SecurityModel
{
    private const int ContingenciesPerTask = 128;

    /// <param name="ownRatings">For each contingency, its ratings by flow quantity, or null.</param>
    /// <exception cref="SingularNetworkException"/>
    public SecurityModel(Network network, Contingency[] contingencies, Dictionary<int, Rating>?[] ownRatings, Run run)
    {
        (Network, Quantities, OwnRatings) = (network, network.Quantities, ownRatings);
        Responses = new Response?[contingencies.Length];
        PowerFlow? flow = null;
        long plannedBytes = 0;
        int tasks = (contingencies.Length + ContingenciesPerTask - 1) / ContingenciesPerTask;
        run.ForEach(1 + tasks, () => new ResponsePlanner(network), (planner, task) =>
        {
            if (task == 0)
            {
                flow = new PowerFlow(network);
                return;
            }

            long bytes = 0;
            for (int c = (task - 1) * ContingenciesPerTask; c < Math.Min(task * ContingenciesPerTask, contingencies.Length); c++)
            {
                run.Cancellation.ThrowIfCancellationRequested();
                Responses[c] = planner.Plan(contingencies[c]);
                bytes += Responses[c] is { } response ? 500 + (4L * response.DeadBranches.Length) + (8L * response.LostInjectors.Length) : 0;
            }

            run.Reserve(Interlocked.Add(ref plannedBytes, bytes), "the parts that its contingencies cut off");
        });
        Flow = flow!;

        // Contingencies of one size share a block, so that no lane idles.
        int mostSources = 0;
        foreach (Response? response in Responses)
        {
            mostSources = Math.Max(mostSources, response?.Sources.Length ?? 0);
        }

        long laneRows = (2L * mostSources * Flow.NodeCount) + ((long)mostSources * mostSources);
        run.Reserve(64 * laneRows * run.Threads, "its largest contingency");
        var bySize = new Incidence(mostSources + 1, Responses.Length, c => (Responses[c]?.Sources.Length ?? -1, -1));
        var order = new List<int>(Responses.Length);
        for (int size = mostSources; size >= 0; size--)
        {
            order.AddRange(bySize[size]);
        }

        SweepOrder = order.ToArray();
    }

    public Network Network { get; }

    public Quantities Quantities { get; }

    public PowerFlow Flow { get; }

    /// <summary>Null for a contingency that is skipped because nothing can pick up.</summary>
    public Response?[] Responses { get; }

    public Dictionary<int, Rating>?[] OwnRatings { get; }

    /// <summary>The contingencies that are not skipped.</summary>
    public int[] SweepOrder { get; }

    public bool IsOpenBranch(int quantity) => Quantities.IsFlow(quantity) && Network.Branches[quantity - Quantities.FirstFlow].Open;
}
