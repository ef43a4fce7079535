namespace GrpcScreen.Formats;

/// <summary>Which of a PSS/E branch's ratings are the normal and the emergency one. Sets count from 1, so RATEA is 1.</summary>
internal sealed record RatingSets(int Normal, int Emergency)
{
    public static RatingSets Default { get; } = new(1, 2);
}
