using Kind = GrpcScreen.V1.Term.QuantityOneofCase;

namespace GrpcScreen.Engine.Tests;

public sealed class CheckDispatchTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 150)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task CheckDispatch_RandomPoints_ListsWhatBruteForceFinds(int seed)
    {
        var request = RandomStudy.Draw(seed);
        var study = new BruteForceStudy(request);
        var checks = study.Bounds(new Period { LoadUncertainty = 0.2 }).Probes().Select((point, i) => new Check
        {
            Dispatch = ToDispatch($"x{i}", study.Grid, point),
            Ratings = { request.Periods.ElementAtOrDefault(i)?.Ratings ?? [] },
            MaxViolations = new[] { 10_000, 0, 3, 10_000 }[i],
        }).ToList();

        var responses = await Calls.Check(request, checks);

        Assert.Equal(checks.Select(check => check.Dispatch.Id), responses.Select(response => response.Dispatch));
        Assert.Equal(study.Cases.Any(c => c.State is null), responses[0].Warnings.Any(w => w.Code == "contingency-skipped"));
        Assert.Empty(responses.Skip(1).SelectMany(response => response.Warnings));
        foreach (var (check, response) in checks.Zip(responses))
        {
            double[] point = study.Grid.Point(check.Dispatch);

            // A branch that was open had no flow before, so a segment of its curve is one row and not one for each sign.
            var broken = study.Limits(check.Ratings).Select(limit => (limit.Name, ExcessMw: limit.Excess.At(point)))
                .GroupBy(e => e).SelectMany(same => request.Network.Branches.Any(b => b.Open && b.Id == same.Key.Name.Element) ? same.Take(1) : same)
                .Where(e => e.ExcessMw > Math.Max(0.001, request.Options.ToleranceMw)).OrderByDescending(e => e.ExcessMw).ToList();
            Assert.Equal(broken.Count, response.ViolationCount);
            Assert.Equal(Math.Min(broken.Count, check.MaxViolations == 0 ? 100 : check.MaxViolations), response.Violations.Count);
            var unlisted = broken.ToList();
            foreach (var (violation, expected) in response.Violations.Zip(broken))
            {
                var constraint = violation.Constraint;
                Assert.Equal(expected.ExcessMw, violation.ExcessMw, Audit.RoundingMw);
                Assert.Equal(expected.ExcessMw, study.Grid.Excess(constraint.Inequality).At(point), Audit.RoundingMw);
                Assert.Equal(request.Options.ShiftFactors, constraint.InjectionForm is not null);
                Assert.Equal(expected.ExcessMw, study.Grid.Excess(constraint.InjectionForm ?? constraint.Inequality).At(point), Audit.RoundingMw);
                int match = unlisted.FindIndex(e =>
                    e.Name == LimitName.Of(constraint) && Math.Abs(e.ExcessMw - violation.ExcessMw) <= Audit.RoundingMw);
                Assert.True(match >= 0, $"{violation} is no violation, or is listed twice.");
                unlisted.RemoveAt(match);
            }
        }
    }

    private static Dispatch ToDispatch(string id, BruteForceGrid grid, double[] point)
    {
        // What equals its default is left out.
        double[] defaults = grid.Point(new Dispatch());
        IEnumerable<Setpoint> Of(Kind kind) => grid.Quantities.Index().Where(e => e.Item.Kind == kind && point[e.Index] != defaults[e.Index])
            .Select(e => new Setpoint { Id = e.Item.Id, Value = point[e.Index] });
        return new Dispatch
        {
            Id = id,
            Generators = { Of(Kind.Generator) },
            Loads = { Of(Kind.Load) },
            Links = { Of(Kind.Link) },
            PhaseShifters = { Of(Kind.PhaseShifter) },
        };
    }
}
