using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Seedings;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>One run of 2-means on a cloud: its start, Lloyd's iteration, and perhaps Hartigan's moves.</summary>
internal static class TwoMeans
{
    /// <summary>Null if it finds no two sides.</summary>
    public static Bisection? Run(CenteredPoints points, SplitStart start, TreeSettings options, Rng rng, long firstRow)
    {
        var bisection = From(points, start, options.MaxIterations, rng, firstRow);
        if (bisection is null && start != SplitStart.Principal)
            bisection = From(points, SplitStart.Principal, options.MaxIterations, rng, firstRow);
        if (bisection is null || !options.Hartigan)
            return bisection;

        // Where Hartigan's method ends every row has its nearer centre, so the plane between them gives the same sides.
        using var clustering = Clustering.FromLabels(points.Problem, bisection.Sides, 2);
        var outcome = SingleMoves.Hartigan(clustering, new StopRules(options.MaxIterations));
        return Halves.Cut(points, Plane.Between(points, clustering.Centers, new double[points.Columns])) is { } polished
            ? polished with
            {
                Outcome = outcome with { Iterations = bisection.Outcome.Iterations + outcome.Iterations },
            }
            : bisection;
    }

    private static Bisection? From(CenteredPoints points, SplitStart start, int maxIterations, Rng rng, long firstRow)
    {
        var plane = start switch
        {
            SplitStart.MirroredRow => Mirror(points, rng),
            SplitStart.KMeansPlusPlus => Between(points, KMeansPlusPlus.Seed(points.Problem, 2, rng)),
            SplitStart.Anomalous => Between(points, TreeSeeds.LargestPatterns(points)),
            _ => Plane.ThroughMean(points, Principal.Rough(points, firstRow)),
        };
        return plane is null ? null : Halves.TwoMeans(points, plane, maxIterations);
    }

    private static Plane? Between(CenteredPoints points, Centers centers) =>
        centers.Count < 2 ? null : Plane.Between(points, centers, new double[points.Columns]);

    // The plane between a row and its mirror image passes through the mean.
    private static Plane Mirror(CenteredPoints points, Rng rng)
    {
        double[] normal = new double[points.Columns];
        new RowSampler(points.Problem).Draw(rng.NextDouble(), normal, out _);
        DenseKernels.AddScaled(points.Mean, -1, normal);
        VectorKernels.Normalize(normal);
        return Plane.ThroughMean(points, normal);
    }
}
