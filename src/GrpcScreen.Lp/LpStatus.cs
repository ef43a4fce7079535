namespace GrpcScreen.Lp;

/// <summary>How a solve ended.</summary>
public enum LpStatus
{
    /// <summary>The solver gave up.</summary>
    Failed,

    /// <summary>The maximum was found.</summary>
    Optimal,

    /// <summary>No point meets the rows and bounds.</summary>
    Infeasible,

    /// <summary>The cost has no maximum.</summary>
    Unbounded,

    /// <summary>The solve was cancelled.</summary>
    Interrupted,
}
