using System.Diagnostics;
using System.Globalization;
using System.Numerics;

namespace GrpcScreen.Engine.Tests.Oracle;

/// <summary>coefficients . x &lt;= right side, or = right side, in whole numbers.</summary>
internal sealed record ExactRow(int[] Coefficients, int RightSide);

/// <summary>A polyhedron as cddlib's scdd_gmp finds it in rational arithmetic: its vertices, and its rays and lines.</summary>
internal sealed class Cddlib
{
    private static readonly string? Tool = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "scdd_gmp")).FirstOrDefault(File.Exists);

    // Whole numbers (weight, x): a vertex x / weight, or a ray where the weight is 0. A line is two rays.
    private readonly List<BigInteger[]> generators = [];

    private Cddlib(string[] output)
    {
        var lines = output.Where(line => line.StartsWith("linearity", StringComparison.Ordinal)).SelectMany(line => Words(line).Skip(2)).ToList();
        foreach (var (index, row) in output.SkipWhile(line => line != "begin").Skip(2).TakeWhile(line => line != "end").Index())
        {
            var fractions =
                Words(row).Select(word => (word + "/1").Split('/').Select(n => BigInteger.Parse(n, CultureInfo.InvariantCulture)).ToArray()).ToList();
            var denominator = fractions.Aggregate(BigInteger.One, (product, fraction) => product * fraction[1]);
            generators.Add([.. fractions.Select(fraction => fraction[0] * denominator / fraction[1])]);
            if (lines.Contains($"{index + 1}"))
            {
                generators.Add([.. generators[^1].Select(BigInteger.Negate)]);
            }
        }
    }

    public bool IsEmpty => generators.TrueForAll(generator => generator[0].IsZero);

    public bool IsBounded => generators.TrueForAll(generator => !generator[0].IsZero);

    public static async Task<Cddlib> Enumerate(int variables, IReadOnlyList<ExactRow> equalities, IEnumerable<ExactRow> inequalities)
    {
        Skip.If(Tool is null, "scdd_gmp, of the package libcdd-tools, is not on the PATH.");

        // With 0 <= 1 among the rows, cddlib lists the apex of a cone too.
        ExactRow[] rows = [.. equalities, .. inequalities, new(new int[variables], 1)];
        var folder = Directory.CreateTempSubdirectory("cddlib");
        try
        {
            await File.WriteAllLinesAsync(Path.Combine(folder.FullName, "system.ine"),
            [
                "H-representation",
                equalities.Count > 0 ? $"linearity {equalities.Count} {string.Join(' ', Enumerable.Range(1, equalities.Count))}" : "",
                "begin",
                $"{rows.Length} {variables + 1} rational",
                .. rows.Select(row => $"{row.RightSide} {string.Join(' ', row.Coefficients.Select(c => -c))}"),
                "end",
            ]);
            using var process = Process.Start(
                new ProcessStartInfo(Tool,
                    "system.ine")
                { WorkingDirectory = folder.FullName, RedirectStandardOutput = true, RedirectStandardError = true })!;
            await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync(), process.WaitForExitAsync());
            string[] output = await File.ReadAllLinesAsync(Path.Combine(folder.FullName, "system.ext"));
            Assert.Contains("V-representation", output);
            return new Cddlib(output);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The most by which a point of the polyhedron exceeds a row. Its sign is exact.</summary>
    public double Excess(ExactRow row) => IsEmpty ? double.NegativeInfinity : generators.Max(generator =>
    {
        var excess = row.Coefficients.Index().Aggregate(-row.RightSide * generator[0], (sum, e) => sum + (e.Item * generator[e.Index + 1]));
        return !generator[0].IsZero ? (double)excess / (double)generator[0] : excess > 0 ? double.PositiveInfinity : double.NegativeInfinity;
    });

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
