using GrpcScreen.Formats;

namespace GrpcScreen.Server.Tests.Support;

internal static class Studies
{
    /// <summary>Stands for confidential data: it must never reach a log or a trace.</summary>
    public const string SecretId = "substation-kestenholz";

    public static InputFile Example(string name) => new(name, File.ReadAllBytes(Folders.Example(name)));

    public static ScreenRequest ThreeBus() => StudyReader.Read(Example("three-bus.json"), new StudyOptions()).Request;

    public static ScreenRequest Synthetic() => StudyReader.Read(Example("synthetic.m"), new StudyOptions()).Request;

    public static ScreenRequest Invalid()
    {
        var request = ThreeBus();
        request.Network.Branches[0].ToBus = SecretId;
        return request;
    }

    /// <summary>The answer with no server in between.</summary>
    public static async Task<List<Constraint>> ScreenInProcess(ScreenRequest request) =>
        (await new ScreeningHandler(new EngineSettings()).Screen(new[] { request }.ToAsyncEnumerable()).ToListAsync()).Constraints();
}
