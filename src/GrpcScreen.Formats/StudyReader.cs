using System.Runtime.CompilerServices;
using GrpcScreen.Formats.Csv;
using GrpcScreen.Formats.Json;
using GrpcScreen.Formats.Matpower;
using GrpcScreen.Formats.Text;
using GrpcScreen.V1;

namespace GrpcScreen.Formats;

/// <summary>Turns a case in any format, with its options and companion files, into one request.</summary>
internal static class StudyReader
{
    public static Study Read(InputFile caseFile, StudyOptions options)
    {
        CheckRanges(caseFile, options);
        var source = SourceText.Decode(caseFile);
        var warnings = new WarningList();
        GridCase grid = FileFormats.Detect(source) switch
        {
            FileFormat.Matlab => MatpowerCase.Read(source, warnings),
            FileFormat.Json => ReadJson(source),
            _ => throw source.Error(1, "the format is not known; expected MATPOWER, PSS/E RAW, UnitCommitment.jl JSON or a ScreenRequest in JSON"),
        };
        source.WarnIfGuessed(grid.BusNames.Values, warnings);
        ScreenRequest request = grid.Request;

        if (options.Committed)
        {
            Commit(grid.Network);
        }

        if (options.EmergencyRatio is not null || options.Ratings is not null)
        {
            RatingOptions.Apply(request, options.EmergencyRatio,
                options.Ratings is null ? [] : RatingsCsv.Read(SourceText.Decode(options.Ratings), grid, warnings));
        }

        if ((options.Monitored ?? options.Subsystems) is { } companion)
        {
            throw new InputException(companion.Name, null, "this file goes with a PSS/E RAW case");
        }

        if (options.Contingencies is not null)
        {
            ReplaceContingencies(SourceText.Decode(options.Contingencies), grid, warnings);
        }

        if (options.LoadUncertainty is { } uncertainty)
        {
            SetLoadUncertainty(request, uncertainty);
        }

        if (options.LoadProfile is not null)
        {
            LoadProfileCsv.Apply(SourceText.Decode(options.LoadProfile), request, warnings);
        }

        if (!RatingOptions.AnyLimit(request))
        {
            warnings.Add(WarningCodes.NoRatings, source.Name, null, "no branch has a rating, so there is no flow limit to screen; --ratings supplies them");
        }

        return new Study(request, warnings.ToList(), grid.BusNames);
    }

    private static void CheckRanges(InputFile caseFile, StudyOptions options)
    {
        if (options.EmergencyRatio is { } ratio && !(ratio > 0 && double.IsFinite(ratio)))
        {
            throw new InputException(caseFile.Name, null, $"the emergency ratio must be a number above 0, not {Numbers.Show(ratio)}");
        }

        if (options.LoadUncertainty is { } share && !(share >= 0 && double.IsFinite(share)))
        {
            throw new InputException(caseFile.Name, null, $"the load uncertainty must be a number from 0 up, not {Numbers.Show(share)}");
        }
    }

    // Not inlined, so that a MATPOWER run never loads the JSON assembly.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static GridCase ReadJson(SourceText source)
    {
        JsonValue root = JsonTree.Parse(source);
        ScreenRequest request = ProtobufJson.Read<ScreenRequest>(root);
        return request.Network is null ? throw root.Error("\"network\" is missing") : new GridCase(request);
    }

    private static void ReplaceContingencies(SourceText source, GridCase grid, WarningList warnings)
    {
        grid.Request.Contingencies.Clear();
        grid.Request.SingleOutages = null;
        ContingencyJson.Read(source, grid.Request);
        if (grid.Request.Contingencies.Count == 0 && grid.Request.SingleOutages is null)
        {
            warnings.Add(WarningCodes.NoContingencies, source.Name, null, "the file gives no contingency, so only the base case is screened");
        }
    }

    private static void Commit(Network network)
    {
        foreach (Generator generator in network.Generators)
        {
            if (generator.Commitment == Commitment.Unspecified)
            {
                generator.Commitment = Commitment.On;
            }
        }
    }

    private static void SetLoadUncertainty(ScreenRequest request, double uncertainty)
    {
        if (request.Periods.Count == 0)
        {
            request.Periods.Add(new Period());
        }

        HashSet<string> certain = [.. request.Network.Loads.Where(load => load.Certain).Select(load => load.Id)];
        foreach (Period period in request.Periods)
        {
            period.LoadUncertainty = uncertainty;

            // The server leaves a period's own loads as given, so those that are a forecast are widened here.
            foreach (Bound load in period.Loads)
            {
                if (load.MinMw == load.MaxMw && !certain.Contains(load.Id))
                {
                    double spreadMw = uncertainty * Math.Abs(load.MinMw);
                    load.MinMw -= spreadMw;
                    load.MaxMw += spreadMw;
                }
            }
        }
    }
}
