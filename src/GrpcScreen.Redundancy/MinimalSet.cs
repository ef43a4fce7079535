namespace GrpcScreen.Redundancy;

/// <summary>From a polyhedron that has a point to the minimal subset of its candidates, by either route.</summary>
internal static class MinimalSet
{
    /// <param name="ranges">Where the quantities lie once the rows with a single term hold to within <see cref="Tolerances.Slip"/>.</param>
    /// <param name="tighten">Whether leads are shared widely enough for their ranges to be worth finding.</param>
    public static KeptRows Find(Polyhedron polyhedron, Funnel funnel, Box ranges, double[] centre, bool tighten)
    {
        funnel.Begin(tighten ? "tighten" : "clarkson");
        var search = new FacetSearch(polyhedron, funnel.Run, ranges, centre, []);
        if (tighten)
        {
            search.Tighten();
            funnel.End(search.Remaining);
            funnel.Begin("clarkson");
        }

        search.Settle();
        funnel.End(search.Remaining);
        funnel.Begin("prune");
        KeptRows kept = Prune(polyhedron, funnel.Run, search, centre);
        funnel.End(kept.Rows.Length);
        return kept;
    }

    /// <summary>One LP for each survivor of some other screen, against the survivors that are left.</summary>
    public static KeptRows Exhaust(Polyhedron polyhedron, Funnel funnel, Box ranges, double[] centre, int[] survivors)
    {
        funnel.Begin("exhaustive");
        KeptRows kept = new Pruner(polyhedron, funnel.Run, survivors, reliance: null).Prune(centre, []);
        funnel.End(kept.Rows.Length);

        // Each drop so far rested on rows that may have gone since, each by its own tolerance.
        funnel.Begin("recheck");
        var search = new FacetSearch(polyhedron, funnel.Run, ranges, centre, kept.Rows);
        search.Tighten();
        search.Settle();
        if (search.Remaining > kept.Rows.Length)
        {
            kept = funnel.Run.OutOfTime ? KeptRows.Unproved(survivors) : Prune(polyhedron, funnel.Run, search, centre);
        }

        funnel.End(kept.Rows.Length);
        return kept;
    }

    private static KeptRows Prune(Polyhedron polyhedron, Run run, FacetSearch search, double[] centre) =>
        new Pruner(polyhedron, run, search.Found(), search.Reliance).Prune(centre, search.RayEnds);
}
