using Google.Protobuf;

namespace GrpcScreen.Formats.Tests.Support;

internal static class Expect
{
    /// <summary>Compares with messages written in Protobuf's JSON, with single quotes, and read by the Protobuf library.</summary>
    public static void Messages<T>(IEnumerable<T> actual, params string[] expected)
        where T : IMessage, new() =>
        Assert.Equal(expected.Select(json => JsonParser.Default.Parse<T>(json.Replace('\'', '"')).ToString()),
            actual.Select(m => m.ToString()));
}
