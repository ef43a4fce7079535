using System.ComponentModel;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using GrpcScreen.Lp.Highs;

namespace GrpcScreen.Cli.Tests;

public class LpFormatTests
{
    //  G --(A)== line, rated 100 ==(B)-- link --(C)     Both branches carry 1000 MW per radian.
    //       \=== shifter, +-2 deg ===/ load       load 20, unit up to 5
    // G is at most 100 + (100 + 1000 * 2 deg), and at least the 15 MW that the island C must import.
    private static readonly string Study = """
        {
          "network": {
            "buses": [{ "id": "A: <= 1e3" }, { "id": "End\nBounds" }, { "id": "Łódź\\" }, { "id": "alone" }],
            "branches": [
              { "id": "LONG\nEnd", "fromBus": "A: <= 1e3", "toBus": "End\nBounds", "reactancePu": 0.1, "rating": { "normalMw": 100 } },
              { "id": "LONG+2", "fromBus": "A: <= 1e3", "toBus": "End\nBounds", "reactancePu": 0.05, "tapRatio": 2,
                "phaseShiftDegrees": { "min": -2, "max": 2 } },
              { "id": "-inf", "fromBus": "End\nBounds", "toBus": "Łódź\\", "reactancePu": 0.1, "open": true }
            ],
            "generators": [{ "id": "G", "bus": "A: <= 1e3", "minMw": 50, "maxMw": 500 }, { "id": "G ", "bus": "Łódź\\", "maxMw": 5 }],
            "loads": [{ "id": "[x^2]/2", "bus": "End\nBounds" }, { "id": "free", "bus": "Łódź\\", "demandMw": 20 }],
            "links": [{ "id": "a,b);", "fromBus": "End\nBounds", "toBus": "Łódź\\", "maxMw": 30 }]
          },
          "periods": [
            { "id": "t", "loads": [{ "id": "[x^2]/2", "maxMw": 500 }] },
            { "id": "12:00 \\ noon", "sideConstraints": [{ "terms": [{ "link": "a,b);", "coefficient": 1 }], "upperBound": 25 }] }
          ]
        }
        """.Replace("LONG", new string('-', 700), StringComparison.Ordinal);

    private delegate int ReadModel(nint highs, [MarshalAs(UnmanagedType.LPUTF8Str)] string path);

    private delegate int SetFlag(nint highs, [MarshalAs(UnmanagedType.LPUTF8Str)] string name, int value);

    private delegate nint Create();

    private delegate int Call(nint highs);

    private delegate double Value(nint highs);

    [SkippableTheory]
    [InlineData("highs", false)]
    [InlineData("highs", true)]
    [InlineData("cbc", false)]
    [InlineData("cbc", true)]
    public async Task Screen_AnyIds_GivesAModelOfTheSecureRegion(string solver, bool shiftFactors)
    {
        string model = (await Run.Fed(Study, "screen", "-", "--format", "lp", "--shift-factors", $"{shiftFactors}")).Exits(0).Output;

        Assert.Equal(!shiftFactors, model.Contains("angle(", StringComparison.Ordinal));
        Assert.Equal(15, await Minimum(solver, model, "gen(G,t)"), 1e-4);
        Assert.Equal(-200 - double.DegreesToRadians(2000), await Minimum(solver, model, "- gen(G,t)"), 1e-4);
    }

    [SkippableTheory]
    [InlineData("highs")]
    [InlineData("cbc")]
    public async Task Reduce_FreeAndHalfBoundedVariables_KeepTheirRanges(string solver)
    {
        const string System = """
            { "system": {
              "variables": [{}, { "range": { "min": "-Infinity", "max": 3 } }],
              "equalities": [{ "variables": [0, 1], "coefficients": [1, -2] }],
              "inequalities": [{ "id": "x >= -8", "variables": [0], "coefficients": [-1], "rightSide": 8 }] } }
            """;

        string model = (await Run.Fed(System, "reduce", "-", "--format", "lp")).Exits(0).Output;

        Assert.Equal(-4, await Minimum(solver, model, "x(1)"), 1e-6);
        Assert.Equal(-6, await Minimum(solver, model, "- x(0)"), 1e-6);
    }

    private static async Task<double> Minimum(string solver, string model, string objective)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("model.lp", model.Replace("cost: 0 zero", $"cost: {objective}", StringComparison.Ordinal));
        return solver == "highs" ? SolveByHighs(path) : await SolveByCbc(path);
    }

    private static double SolveByHighs(string path)
    {
        const int Optimal = 7;
        nint library = HighsLibrary.Open(null);
        T Function<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, $"Highs_{name}"));
        nint highs = Function<Create>("create")();
        try
        {
            Function<SetFlag>("setBoolOptionValue")(highs, "output_flag", 0);
            Assert.Equal(0, Function<ReadModel>("readModel")(highs, path));
            Function<Call>("run")(highs);
            Assert.Equal(Optimal, Function<Call>("getModelStatus")(highs));
            return Function<Value>("getObjectiveValue")(highs);
        }
        finally
        {
            Function<Call>("destroy")(highs);
        }
    }

    private static async Task<double> SolveByCbc(string path)
    {
        try
        {
            Run run = await Run.Finish(Run.StartProgram("cbc", path, "solve"));

            // Its reader's complaints begin so, as when it drops all names for one that it does not like.
            Assert.DoesNotContain("###", run.Output + run.Errors);
            return double.Parse(Regex.Match(run.Output, @"Optimal objective (\S+)").Groups[1].Value, CultureInfo.InvariantCulture);
        }
        catch (Win32Exception)
        {
            throw new SkipException("cbc is not installed.");
        }
    }
}
