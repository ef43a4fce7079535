using GrpcScreen.V1;

namespace GrpcScreen.Formats.Output.Csv;

/// <summary>One kept constraint a row.</summary>
internal sealed class ScreenCsvWriter(TextWriter output, GridNames names, Options options) : IScreenWriter
{
    private readonly ConstraintColumns columns = new(names, options.ShiftFactors, options.Witnesses);
    private bool begun;

    public void Write(PeriodResult period)
    {
        if (!begun)
        {
            output.WriteLine($"period,{columns.Headings}");
            begun = true;
        }

        var row = new CsvRow(output);
        foreach (Constraint constraint in period.Constraints)
        {
            columns.Write(row.Text(period.Id), constraint);
        }
    }
}
