using GrpcScreen.Grid;
using GrpcScreen.Grid.Flows;

namespace GrpcScreen.Screening.Intervals;

/// <summary>A closed branch with a limit, laid out for the sweep's inner loop.</summary>
internal struct WatchedLine
{
    public int From;
    public int To;
    public double SusceptanceMw;
    public double RiseMw;
    public double FallMw;
    public int Branch;
}

/// <summary>The elements that have a limit after contingencies.</summary>
internal sealed class Watch
{
    public Watch(SecurityModel model, Envelope envelope)
    {
        Quantities quantities = model.Quantities;
        (Generators, Flowgates) = (Limited(0, quantities.FirstLoad), Limited(quantities.FirstFlowgate, quantities.FirstBalance));
        int[] flows = Limited(quantities.FirstFlow, quantities.FirstFlowgate);
        Lines = new WatchedLine[flows.Length];
        for (int i = 0; i < flows.Length; i++)
        {
            int branch = flows[i] - quantities.FirstFlow;
            Line line = model.Flow.Lines[branch];
            Lines[i] = new WatchedLine
            {
                From = line.From,
                To = line.To,
                SusceptanceMw = line.SusceptanceMw,
                RiseMw = envelope.HeadroomMw[2 * flows[i]],
                FallMw = envelope.HeadroomMw[(2 * flows[i]) + 1],
                Branch = branch,
            };
        }

        int[] Limited(int first, int end)
        {
            var list = new List<int>();
            for (int quantity = first; quantity < end; quantity++)
            {
                if (envelope.IsLimited(quantity) && !model.IsOpenBranch(quantity))
                {
                    list.Add(quantity);
                }
            }

            return list.ToArray();
        }
    }

    public WatchedLine[] Lines { get; }

    public int[] Flowgates { get; }

    public int[] Generators { get; }
}
