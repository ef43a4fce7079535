using System.Globalization;
using GrpcScreen.Soak;

// Every mode starts its own server on a free loopback port, and ends by itself.
switch (args)
{
    case ["soak", var program, var seconds, .. var study] when study.Length > 0:
        var duration = TimeSpan.FromSeconds(int.Parse(seconds, CultureInfo.InvariantCulture));
        return await new Soak(Study.Load(program, study)).Run(program, duration) ? 0 : 1;
    case ["cancel", var program, .. var study] when study.Length > 0:
        await Responsiveness.MeasureCancels(program, Study.Convert(program, study));
        return 0;
    case ["share", var program, .. var study] when study.Length > 0:
        await Responsiveness.MeasureSharing(program, Study.Convert(program, study));
        return 0;
    default:
        Console.Error.WriteLine("""
            soak   GRPCSCREEN SECONDS CASE [OPTIONS]   16 clients mix good, bad, oversized and cancelled calls
            cancel GRPCSCREEN CASE [OPTIONS]           how soon a cancelled call lets go
            share  GRPCSCREEN CASE [OPTIONS]           how calls share the cores
            """);
        return 2;
}
