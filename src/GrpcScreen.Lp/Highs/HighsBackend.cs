namespace GrpcScreen.Lp.Highs;

internal sealed class HighsBackend : ILpBackend
{
    public string Name => "highs";

    public ILinearProgram Create(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        BufferedProgram.CheckBounds(lower, upper);
        HighsLibrary.EnsureLoaded();
        return new HighsProgram(lower, upper);
    }
}
