using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>One run of 2-means on a leaf: its start, Lloyd's iteration, and perhaps Hartigan's moves.</summary>
internal static class TwoMeans
{
    /// <summary>Null if it finds no two sides.</summary>
    public static Bisection? Run(CenteredPoints points, SplitStart start, TreeSettings settings, Rng rng, long firstRow)
    {
        var bisection = From(points, start, settings.MaxIterations, rng, firstRow);
        if (bisection is null && start != SplitStart.Principal)
            bisection = From(points, SplitStart.Principal, settings.MaxIterations, rng, firstRow);
        if (bisection is null || !settings.Hartigan)
            return bisection;

        // Where Hartigan's method ends every row has its nearer centre, so the plane between them gives the same sides.
        using var clustering = Clustering.FromLabels(points.Problem, bisection.Sides, 2);
        var outcome = SingleMoves.Hartigan(clustering, new StopRules(settings.MaxIterations));
        var polished = Halves.Cut(points, Plane.Between(points, clustering.Centers, new double[points.Columns]));
        if (polished is null)
            return bisection;
        int iterations = bisection.Outcome.Iterations + outcome.Iterations;
        return polished with { Outcome = new(iterations, outcome.StopReason) };
    }

    private static Bisection? From(CenteredPoints points, SplitStart start, int maxIterations, Rng rng, long firstRow)
    {
        var plane = SplitStartKind.Of(start).FirstPlane(points, rng, firstRow);
        return plane is null ? null : Halves.TwoMeans(points, plane, maxIterations);
    }
}
