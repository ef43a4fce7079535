using System.Runtime.InteropServices;

namespace GrpcScreen.Lp.Gurobi;

/// <summary>Finds the Gurobi library, whose file name holds its version.</summary>
internal static class GurobiLibrary
{
    public const string HomeVariable = "GUROBI_HOME";
    public const string PathVariable = "GRPCSCREEN_GUROBI_LIBRARY";

    private static readonly int[] Versions = [130, 120, 110, 100];

    public static string PathIn(string home, int version) =>
        Path.Combine(home, OperatingSystem.IsWindows() ? "bin" : "lib", FileName(version));

    public static GurobiApi Open(Func<string, string?> variable)
    {
        if (variable(PathVariable) is { Length: > 0 } chosen)
        {
            return Load(chosen);
        }

        if (variable(HomeVariable) is { Length: > 0 } home)
        {
            string? installed = Versions.Select(version => PathIn(home, version)).FirstOrDefault(File.Exists);
            return Load(installed ?? throw new LpBackendUnavailableException(
                $"Gurobi was not found: {HomeVariable} is set, but there is no {PathIn(home, Versions[0])}, "
                + "nor one for versions 10 to 12."));
        }

        string? onSystemPath = Versions.Select(FileName).FirstOrDefault(name => NativeLibrary.TryLoad(name, out _));
        return Load(onSystemPath ?? throw new LpBackendUnavailableException(
            $"Gurobi 10 to 13 was not found. Set {HomeVariable} to its platform folder, such as /opt/gurobi1200/linux64, "
            + $"or {PathVariable} to its library."));
    }

    private static string FileName(int version) =>
        OperatingSystem.IsWindows() ? $"gurobi{version}.dll" : $"libgurobi{version}.{(OperatingSystem.IsMacOS() ? "dylib" : "so")}";

    private static GurobiApi Load(string path)
    {
        try
        {
            return new GurobiApi(NativeLibrary.Load(path));
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException)
        {
            throw new LpBackendUnavailableException(
                $"Gurobi cannot be loaded from {path}: {error.Message.ReplaceLineEndings(" ").Trim()}", error);
        }
    }
}
