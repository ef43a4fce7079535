namespace GrpcScreen.Engine.Tests.Generators;

internal static class RandomExtensions
{
    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static double Between(this Random random, double min, double max) => min + ((max - min) * random.NextDouble());

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>Each item, with the given probability.</summary>
    public static List<T> Some<T>(this Random random, IEnumerable<T> items, double probability) => [.. items.Where(_ => random.Chance(probability))];

    /// <summary>Neighbouring seeds give related streams unless they are scattered first.</summary>
    public static Random Seeded(int seed) => new(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed))));
}
