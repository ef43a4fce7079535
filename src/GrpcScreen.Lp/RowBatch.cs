using System.Runtime.InteropServices;

namespace GrpcScreen.Lp;

/// <summary>Rows in the compressed form that the solvers' C interfaces take.</summary>
internal sealed class RowBatch
{
    private readonly List<int> starts = [];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];
    private readonly List<double> limits = [];
    private readonly List<bool> equalities = [];

    public int Count => starts.Count;

    public ReadOnlySpan<int> Starts => CollectionsMarshal.AsSpan(starts);

    public ReadOnlySpan<int> Columns => CollectionsMarshal.AsSpan(columns);

    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(values);

    public Span<double> Limits => CollectionsMarshal.AsSpan(limits);

    public IReadOnlyList<bool> Equalities => equalities;

    public void Add(ReadOnlySpan<double> coefficients, double limit, bool equality)
    {
        starts.Add(columns.Count);
        limits.Add(limit);
        equalities.Add(equality);
        for (int column = 0; column < coefficients.Length; column++)
        {
            if (coefficients[column] != 0)
            {
                columns.Add(column);
                values.Add(coefficients[column]);
            }
        }
    }
}
