namespace GrpcScreen.Lp;

/// <summary>A linear program that grows between solves and resumes from its last basis. Used by one thread at a time.</summary>
public interface ILinearProgram : IDisposable
{
    /// <summary>Adds <c>coefficients . x &lt;= limit</c>, or <c>= limit</c>, and returns its index, counting from 0.</summary>
    /// <param name="coefficients">One for each variable.</param>
    /// <param name="limit">Finite.</param>
    /// <param name="equality">Whether the row must hold with equality.</param>
    int AddRow(ReadOnlySpan<double> coefficients, double limit, bool equality);

    /// <summary>Moves the limit of an inequality. Positive infinity switches the row off.</summary>
    void SetLimit(int row, double limit);

    /// <summary>Maximises <c>cost . x</c>. The outputs are written only where the status is optimal.</summary>
    /// <param name="cost">One for each variable.</param>
    /// <param name="point">The maximiser.</param>
    /// <param name="multipliers">For each row, the rise of the maximum per unit rise of its limit.</param>
    /// <param name="cancellation">Ends a running solve with <see cref="LpStatus.Interrupted"/>.</param>
    LpStatus Maximise(ReadOnlySpan<double> cost, Span<double> point, Span<double> multipliers, CancellationToken cancellation);
}
