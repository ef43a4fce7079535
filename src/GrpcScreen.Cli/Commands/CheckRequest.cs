using GrpcScreen.V1;

namespace GrpcScreen.Cli.Commands;

/// <summary>A check knows no periods, so each dispatch takes along the loads and ratings of its own.</summary>
internal static class CheckRequest
{
    public static CheckDispatchRequest Create(ScreenRequest study, IReadOnlyList<Dispatch> dispatches, int maxViolations)
    {
        Options given = study.Options ?? new();
        ILookup<string, Period> periods = study.Periods.ToLookup(period => period.Id);
        return new CheckDispatchRequest
        {
            Network = study.Network,
            Contingencies = { study.Contingencies },
            SingleOutages = study.SingleOutages,
            Options =
                new Options { ToleranceMw = given.ToleranceMw, GeneratorLimits = given.GeneratorLimits, ShiftFactors = given.ShiftFactors },
            Checks = { dispatches.Select(dispatch => InPeriod(dispatch, PeriodOf(dispatch), maxViolations)) },
        };

        Period PeriodOf(Dispatch dispatch) => study.Periods.Count switch
        {
            0 => new Period(),
            1 => study.Periods[0],
            _ => periods[dispatch.Id].FirstOrDefault() ?? throw new UsageException(
                $"the study has {study.Periods.Count} periods, so each dispatch needs the id of one, such as '{study.Periods[0].Id}'; "
                + (dispatch.Id.Length == 0 ? "this one has no id" : $"'{dispatch.Id}' is none")),
        };
    }

    private static Check InPeriod(Dispatch dispatch, Period period, int maxViolations)
    {
        HashSet<string> listed = [.. dispatch.Loads.Select(load => load.Id)];
        IEnumerable<Setpoint> forecasts = period.Loads.Where(load => !listed.Contains(load.Id))
            .Select(load => new Setpoint { Id = load.Id, Value = (load.MinMw + load.MaxMw) / 2 });
        Dispatch completed = new(dispatch) { Loads = { forecasts } };
        return new Check { Dispatch = completed, Ratings = { period.Ratings }, MaxViolations = maxViolations };
    }
}
