namespace GrpcScreen.Redundancy;

internal static class Knob
{
    public static int Int(string name, int value) => (int)Num(name, value);

    public static double Num(string name, double value) => Environment.GetEnvironmentVariable("K_" + name) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
}
