namespace HybridCluster;

/// <summary>One run of 2-means on a cloud: its start, Lloyd's iteration, and perhaps Hartigan's moves.</summary>
internal static class TwoMeans
{
    /// <summary>Null if it finds no two sides.</summary>
    public static Bisection? Run(Cloud cloud, SplitStart start, DivisiveOptions options, Rng rng, long firstRow)
    {
        var bisection = From(cloud, start, options.MaxIterations, rng, firstRow);
        if (bisection is null && start != SplitStart.Principal)
            bisection = From(cloud, SplitStart.Principal, options.MaxIterations, rng, firstRow);
        if (bisection is null || !options.Hartigan)
            return bisection;

        // Where Hartigan's method ends every row has its nearer centre, so the plane between them gives the same sides.
        using var clustering = Clustering.FromLabels(cloud.Problem, bisection.Sides, 2);
        var outcome = SingleMoves.Hartigan(clustering, new StopRules(options.MaxIterations));
        return Halves.Cut(cloud, Plane.Between(cloud, clustering.Centers, new double[cloud.Columns])) is { } polished
            ? polished with
            {
                Outcome = outcome with { Iterations = bisection.Outcome.Iterations + outcome.Iterations },
            }
            : bisection;
    }

    private static Bisection? From(Cloud cloud, SplitStart start, int maxIterations, Rng rng, long firstRow)
    {
        var plane = start switch
        {
            SplitStart.MirroredRow => Mirror(cloud, rng),
            SplitStart.KMeansPlusPlus => Between(cloud, KMeansPlusPlus.Seed(cloud.Problem, 2, rng)),
            SplitStart.Anomalous => Between(cloud, TreeSeeds.LargestPatterns(cloud)),
            _ => Plane.ThroughMean(cloud, Principal.Rough(cloud, firstRow)),
        };
        return plane is null ? null : Halves.TwoMeans(cloud, plane, maxIterations);
    }

    private static Plane? Between(Cloud cloud, Centers centers) =>
        centers.Count < 2 ? null : Plane.Between(cloud, centers, new double[cloud.Columns]);

    // The plane between a row and its mirror image passes through the mean.
    private static Plane Mirror(Cloud cloud, Rng rng)
    {
        double[] normal = new double[cloud.Columns];
        new RowSampler(cloud.Problem).Draw(rng.NextDouble(), normal, out _);
        DenseKernels.AddScaled(cloud.Mean, -1, normal);
        VectorKernels.Normalize(normal);
        return Plane.ThroughMean(cloud, normal);
    }
}
