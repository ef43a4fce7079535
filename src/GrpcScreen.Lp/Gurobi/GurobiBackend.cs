namespace GrpcScreen.Lp.Gurobi;

/// <summary>The user's own Gurobi 10 to 13.</summary>
/// <param name="variable">Looks up an environment variable.</param>
internal sealed class GurobiBackend(Func<string, string?> variable) : ILpBackend
{
    // This mode does not remember a failure, so a server picks up an installation made while it runs.
    private readonly Lazy<GurobiEnvironments> environments = new(
        () => new GurobiEnvironments(GurobiLibrary.Open(variable)), LazyThreadSafetyMode.PublicationOnly);

    public string Name => "gurobi";

    public ILinearProgram Create(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        BufferedProgram.CheckBounds(lower, upper);
        return new GurobiProgram(environments.Value, lower, upper);
    }
}
