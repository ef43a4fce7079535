using System.Text;
using GrpcScreen.Redundancy;
using GrpcScreen.Server.Mapping;
using GrpcScreen.Server.Validation;
using GrpcScreen.V1;

namespace GrpcScreen.Server.Handling;

/// <summary>One call of Reduce.</summary>
internal static class ReduceCall
{
    public static void Execute(EngineSettings settings, Exchange<ReduceRequest, ReduceResponse> exchange)
    {
        var faults = new Faults();
        var pieces = new StudyPieces(faults, "");
        var system = new LinearSystem();
        while (exchange.Receive() is { } piece)
        {
            pieces.Add(null, [], null, piece.Options);
            system.MergeFrom(piece.System);
        }

        var options = new CallOptions(pieces.Options, settings, faults, exchange.Cancellation);
        (Box variables, SparseRows rows) = SystemMapping.Read(system, faults);
        faults.ThrowIfAny();
        options.ProbeBackend();
        Run run = options.Run;
        var funnel = new Funnel(run);
        exchange.Progress = () => new ReduceResponse { Progress = Reports.Progress(funnel.Current, run) };
        run.StopAfter(options.Screening.TimeLimit);
        (Redundancy.Outcome outcome, int[] kept) = SystemReducer.Reduce(variables, rows, system.Equalities.Count, funnel);
        exchange.Progress = null;

        List<Warning> warnings = options.Unused(o => (o.ToleranceMw, o.LpBackend, o.TimeLimit) = (0, "", null));
        warnings.AddRange(Warnings.Unfinished(outcome == Redundancy.Outcome.Sufficient, run.OutOfTime, run.Failures));
        if (outcome == Redundancy.Outcome.Infeasible && kept.Length == 0)
        {
            warnings.Add(Warnings.BoundsConflict("The variables' ranges and the equalities"));
        }

        foreach (Warning warning in warnings)
        {
            exchange.Send(new ReduceResponse { Warning = warning });
        }

        foreach (List<string> ids in Reports.Batches(kept.Length, i => system.Inequalities[kept[i]].Id, Encoding.UTF8.GetByteCount))
        {
            exchange.Send(new ReduceResponse { Kept = new RowBatch { Ids = { ids } } });
        }

        exchange.Send(new ReduceResponse { Summary = Reports.Summary(outcome, system.Inequalities.Count, kept.Length, funnel.Stages) });
    }
}
