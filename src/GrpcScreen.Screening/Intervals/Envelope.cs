using GrpcScreen.Redundancy;
using GrpcScreen.Screening.Limits;

namespace GrpcScreen.Screening.Intervals;

/// <summary>The worst of several interval tests: what passes this passes each, so one sweep serves many periods.</summary>
internal sealed class Envelope
{
    // Keeps the sweep's vector arithmetic, which rounds differently, from letting go of what the exact test would not.
    private const double RoundingMw = 1e-8;

    public Envelope(IReadOnlyList<IntervalTest> tests)
    {
        Model = tests[0].Limits.Model;
        Drivers = tests[0].Slipped.Clone();
        int monitoredCount = Model.Quantities.FirstBalance;
        HeadroomMw = new double[2 * monitoredCount];
        Array.Fill(HeadroomMw, double.PositiveInfinity);
        foreach (IntervalTest test in tests)
        {
            for (int quantity = 0; quantity < Drivers.Count; quantity++)
            {
                Drivers.Lower[quantity] = Math.Min(Drivers.Lower[quantity], test.Slipped.Lower[quantity]);
                Drivers.Upper[quantity] = Math.Max(Drivers.Upper[quantity], test.Slipped.Upper[quantity]);
            }

            for (int key = 0; key < HeadroomMw.Length; key++)
            {
                HeadroomMw[key] = Math.Min(HeadroomMw[key], test.HeadroomMw(key / 2, LimitTable.SignOf(key)) - RoundingMw);
            }
        }
    }

    public SecurityModel Model { get; }

    public Box Drivers { get; }

    /// <summary>By <see cref="LimitTable.SideKey"/>.</summary>
    public double[] HeadroomMw { get; }

    public bool IsLimited(int quantity) =>
        HeadroomMw[2 * quantity] != double.PositiveInfinity || HeadroomMw[(2 * quantity) + 1] != double.PositiveInfinity;
}
