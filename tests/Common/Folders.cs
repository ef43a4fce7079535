namespace GrpcScreen.Tests;

internal static class Folders
{
    public static string Repository { get; } = FindRepository();

    public static string Example(string name) => Path.Combine(Repository, "examples", name);

    /// <summary>A path in the folder of public cases beside the checkout. Skips the test where that is absent.</summary>
    public static string Shared(string relativePath)
    {
        string shared = Path.GetFullPath(Path.Combine(Repository, "..", "shared"));
        Skip.IfNot(Directory.Exists(Path.Combine(shared, "cases")), "The public cases are not in ../shared.");
        return Path.Combine(shared, relativePath);
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "GrpcScreen.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
