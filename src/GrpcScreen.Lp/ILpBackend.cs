namespace GrpcScreen.Lp;

/// <summary>A linear-programming solver. One instance serves any number of threads.</summary>
/// <remarks>
/// The engine checks every answer in plain arithmetic, so a faulty back end costs minimality, never safety.
/// </remarks>
public interface ILpBackend
{
    /// <summary>The name that requests choose it by, such as "highs".</summary>
    string Name { get; }

    /// <summary>A program with these variable bounds, which may be infinite, and no rows. It has at least one variable.</summary>
    /// <exception cref="LpBackendUnavailableException">The solver or its licence is missing.</exception>
    ILinearProgram Create(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper);
}
