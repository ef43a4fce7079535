using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GrpcScreen.Grid.Flows;

namespace GrpcScreen.Grid.Contingencies;

/// <summary>The outage factors of up to eight contingencies, one in each lane. One instance serves one thread, block after block.</summary>
internal sealed class ResponseBlock(PowerFlow flow, CancellationToken cancellation = default)
{
    // For one outage this is 1 - PTDF, which rounding leaves with too few digits below this.
    private const double SmallestPivot = 1e-10;

    private readonly List<LaneBuffer> sourceAngles = [], mixedAngles = [];
    private LaneBuffer mix = new(1);
    private int mixRows = 1;
    private double[] system = [];
    private int sourceCount;

    /// <summary>The most drivers that any lane has. A lane with fewer has factors of 0 for the rest.</summary>
    public int DriverCount { get; private set; }

    /// <summary>The change of the angles per unit of a driver, in the changed topology.</summary>
    public LaneBuffer Angles(int driver) => sourceCount == 1 ? sourceAngles[0] : mixedAngles[driver];

    /// <summary>The change of a live branch's flow per unit of a driver.</summary>
    public double Factor(int branch, int lane, int driver) => flow.Lines[branch].Flow(Angles(driver), lane);

    /// <param name="contingencies">Positions in <paramref name="responses"/>, one for each lane in use.</param>
    /// <exception cref="SingularNetworkException"/>
    public void Load(Response?[] responses, ReadOnlySpan<int> contingencies)
    {
        sourceCount = DriverCount = 0;
        foreach (int c in contingencies)
        {
            sourceCount = Math.Max(sourceCount, responses[c]!.Sources.Length);
            DriverCount = Math.Max(DriverCount, responses[c]!.Drivers.Length);
        }

        Reserve();
        for (int s = 0; s < sourceCount; s++)
        {
            cancellation.ThrowIfCancellationRequested();
            sourceAngles[s].Clear();
            for (int lane = 0; lane < contingencies.Length; lane++)
            {
                Inject(responses[contingencies[lane]]!, s, lane);
            }

            flow.Factors.Solve(sourceAngles[s]);
        }

        mix.Clear();
        for (int lane = 0; lane < contingencies.Length; lane++)
        {
            if (!CorrectTopology(responses[contingencies[lane]]!, lane))
            {
                throw new SingularNetworkException(-1, contingencies[lane]);
            }
        }

        for (int d = 0; d < DriverCount; d++)
        {
            cancellation.ThrowIfCancellationRequested();
            Mix(d);
        }
    }

    private void Reserve()
    {
        while (sourceAngles.Count < sourceCount)
        {
            sourceAngles.Add(new LaneBuffer(flow.NodeCount));
        }

        while (sourceCount > 1 && mixedAngles.Count < DriverCount)
        {
            mixedAngles.Add(new LaneBuffer(flow.NodeCount));
        }

        if (mixRows < sourceCount * DriverCount)
        {
            mix = new LaneBuffer(mixRows = sourceCount * DriverCount);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Inject(Response response, int s, int lane)
    {
        if (s >= response.Sources.Length)
        {
            return;
        }

        Network network = flow.Network;
        int[] nodeOf = flow.Factors.NodeOf;
        LaneBuffer injections = sourceAngles[s];
        Source source = response.Sources[s];
        for (int i = 0; i < source.Buses.Count; i++)
        {
            injections[nodeOf[source.Buses[i]], lane] += source.Mw[i];
        }

        foreach (Pickup pickup in s < response.Drivers.Length ? response.Pickups : [])
        {
            double mwPerWeight = pickup.MwPerWeight[s];
            int[] excluded = pickup.Excluded;
            int next = 0;
            foreach (int g in mwPerWeight == 0 ? [] : pickup.Candidates(network))
            {
                while (next < excluded.Length && excluded[next] < g)
                {
                    next++;
                }

                if (next == excluded.Length || excluded[next] != g)
                {
                    injections[nodeOf[network.Injectors[g].To], lane] += mwPerWeight * network.Participation[g];
                }
            }
        }
    }

    /// <summary>
    /// Woodbury's identity: a transfer across each switched branch stands in for the change, sized so that it equals what the branch
    /// carries. Solves for these transfers by Gauss-Jordan elimination; most systems are 1 by 1.
    /// </summary>
    private bool CorrectTopology(Response response, int lane)
    {
        Switch[] switches = response.Switches;
        int size = switches.Length, drivers = response.Drivers.Length, width = size + drivers;
        if (system.Length < size * width)
        {
            system = new double[size * width];
        }

        for (int m = 0; m < size; m++)
        {
            Line line = flow.Lines[switches[m].Branch];
            for (int j = 0; j < width; j++)
            {
                double carried = line.Flow(sourceAngles[j < size ? switches[j].Source : j - size], lane);
                system[(m * width) + j] = (switches[m].Closes ? carried : -carried) + (j == m ? switches[m].SourceMw : 0);
            }
        }

        if (!GaussJordan(size, width))
        {
            return false;
        }

        for (int d = 0; d < drivers; d++)
        {
            mix[(d * sourceCount) + d, lane] = 1;
            for (int m = 0; m < size; m++)
            {
                mix[(d * sourceCount) + switches[m].Source, lane] -= system[(m * width) + size + d];
            }
        }

        return true;
    }

    private bool GaussJordan(int size, int width)
    {
        double[] a = system;
        for (int k = 0; k < size; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            int best = k;
            for (int i = k + 1; i < size; i++)
            {
                best = Math.Abs(a[(i * width) + k]) > Math.Abs(a[(best * width) + k]) ? i : best;
            }

            double pivot = a[(best * width) + k];
            if (!(Math.Abs(pivot) > SmallestPivot))
            {
                return false;
            }

            for (int j = k; j < width; j++)
            {
                (a[(best * width) + j], a[(k * width) + j]) = (a[(k * width) + j], a[(best * width) + j] / pivot);
            }

            for (int i = 0; i < size; i++)
            {
                double factor = i == k ? 0 : a[(i * width) + k];
                for (int j = k; j < width && factor != 0; j++)
                {
                    a[(i * width) + j] -= factor * a[(k * width) + j];
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix(int driver)
    {
        Span<Vector512<double>> target = Angles(driver).Rows;
        for (int s = 0; s < sourceCount; s++)
        {
            Vector512<double> weight = mix.Rows[(driver * sourceCount) + s];
            Span<Vector512<double>> source = sourceAngles[s].Rows[..target.Length];
            for (int k = 0; k < target.Length; k++)
            {
                target[k] = s == 0 ? source[k] * weight : target[k] + (source[k] * weight);
            }
        }
    }
}
