using GrpcScreen.Lp.Gurobi;
using GrpcScreen.Lp.Highs;

namespace GrpcScreen.Lp;

/// <summary>The back ends that come with GrpcScreen.</summary>
public static class LpBackends
{
    /// <summary>HiGHS, then Gurobi. Neither loads its native library before its first <see cref="ILpBackend.Create"/>.</summary>
    public static IReadOnlyList<ILpBackend> BuiltIn { get; } = [new HighsBackend(), new GurobiBackend(Environment.GetEnvironmentVariable)];
}
