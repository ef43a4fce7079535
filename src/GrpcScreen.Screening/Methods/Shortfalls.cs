using GrpcScreen.Redundancy;
using GrpcScreen.Screening.Intervals;
using GrpcScreen.Screening.Limits;

namespace GrpcScreen.Screening.Methods;

/// <summary>Finds limits that, raised, allow a secure point: one LP with a slack for each element, side and kind of rating.</summary>
internal static class Shortfalls
{
    // Each raise gets this on top, so that the relaxed period has an interior.
    private const double MarginMw = 0.01;
    private const int RoundsBeforeUnrated = 6;

    /// <returns>Largest first. Null where the solvers fail.</returns>
    public static List<Violation>? Find(PeriodSpace space, IntervalTest test, Candidates candidates, Run run)
    {
        // The interval test let rows go because the normal ratings hold. Where the LP raises one, it must be redone with more room.
        double[] roomMw = new double[2 * test.Unrated.Count];
        for (int round = 1; ; round++)
        {
            List<Violation>? shortfalls = LeastRaises(space.Enclose(candidates), candidates, run);
            List<Violation> uncovered = shortfalls?.FindAll(s => s.Constraint.Id.IsBaseCase && s.ExcessMw > roomMw[s.Constraint.Id.SideKey]) ?? [];
            if (uncovered.Count == 0)
            {
                return shortfalls;
            }

            foreach (Violation shortfall in uncovered)
            {
                roomMw[shortfall.Constraint.Id.SideKey] = (1.5 * shortfall.ExcessMw) + 1;
            }

            if (round == RoundsBeforeUnrated)
            {
                Array.Fill(roomMw, double.PositiveInfinity);
            }

            var wider = IntervalTest.Within(test.Limits, test.Limits.Raised(roomMw, null), test.Unrated, run.Tolerances, test.AllowedMw);
            candidates = new Shortlist([wider], run).Select(wider, space.GivenRows(), run.Cancellation);
        }
    }

    public static LimitTable Apply(LimitTable limits, List<Violation> shortfalls)
    {
        double[] normalMw = new double[2 * limits.Model.Quantities.Count], emergencyMw = new double[normalMw.Length];
        foreach (((LimitId id, _), double excessMw) in shortfalls)
        {
            (id.IsBaseCase ? normalMw : emergencyMw)[id.SideKey] = excessMw;
        }

        return limits.Raised(normalMw, emergencyMw);
    }

    private static List<Violation>? LeastRaises(Polyhedron polyhedron, Candidates candidates, Run run)
    {
        var raiseByKey = new Dictionary<int, int>();
        int[] raiseOf = new int[candidates.Count];
        for (int i = 0; i < raiseOf.Length; i++)
        {
            LimitId id = candidates.Id(candidates.GivenCount + i);
            int key = id.IsBaseCase ? ~id.SideKey : id.SideKey;
            raiseByKey.TryAdd(key, raiseByKey.Count);
            raiseOf[i] = raiseByKey[key];
        }

        if (Elastic.LeastRaises(polyhedron, run, raiseOf, raiseByKey.Count) is not { } point)
        {
            return null;
        }

        // The amounts come from the rows at the point, not from the solver's slacks.
        double[] state = polyhedron.StateAt(point), worstMw = new double[raiseByKey.Count];
        int[] worstRow = new int[raiseByKey.Count];
        for (int i = 0; i < raiseOf.Length; i++)
        {
            double excessMw = polyhedron.Rows.Excess(candidates.GivenCount + i, state);
            if (excessMw > worstMw[raiseOf[i]] + Tolerances.Feasibility)
            {
                (worstMw[raiseOf[i]], worstRow[raiseOf[i]]) = (excessMw, candidates.GivenCount + i);
            }
        }

        return [.. Enumerable.Range(0, worstMw.Length)
            .Where(raise => worstMw[raise] > 0)
            .Select(raise => new Violation(candidates.Constraint(worstRow[raise]), Math.Round(worstMw[raise] + MarginMw, 3)))
            .OrderByDescending(shortfall => shortfall.ExcessMw)];
    }
}
