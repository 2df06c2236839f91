namespace HybridCluster;

/// <summary>Where the centres start.</summary>
public enum Seeding
{
    /// <summary>
    /// Greedy k-means++: rows drawn in proportion to their distance from the centres so far, the best of a few draws
    /// each time.
    /// </summary>
    KMeansPlusPlus,

    /// <summary>Rows drawn at random.</summary>
    Random,

    /// <summary>Every row is put in a random cluster.</summary>
    RandomPartition,

    /// <summary>A random row, and then always the row farthest from the centres so far.</summary>
    Farthest,

    /// <summary>Ward's agglomerative clustering of a random sample.</summary>
    WardSample,

    /// <summary>
    /// The leaves of a tree that cuts the cluster of largest cost at its mean, across its principal direction. It uses
    /// no randomness.
    /// </summary>
    PcaPart,

    /// <summary>The largest anomalous patterns, as in intelligent k-means. It uses no randomness.</summary>
    Anomalous,

    /// <summary>The leaves of bisecting k-means. It uses no randomness.</summary>
    Bisecting,
}

/// <summary>The table of seedings. One may give fewer than k centres, if the rows have fewer distinct values.</summary>
internal static class Seeds
{
    private const double Softening = 0.05;

    public static Clustering Start(Problem problem, int k, Seeding seeding, int? sampleSize, Rng rng) =>
        seeding switch
        {
            Seeding.KMeansPlusPlus => new(problem, KMeansPlusPlus.Seed(problem, k, rng)),
            Seeding.Random => new(problem, RandomRows.Seed(problem, k, rng)),
            Seeding.RandomPartition => Clustering.FromLabels(problem, RandomPartition.Labels(problem, k, rng), k),
            Seeding.Farthest => new(
                problem,
                sampleSize is { } size
                    ? FarthestFirst.SeedFromSample(problem, k, size, rng)
                    : FarthestFirst.Seed(problem, k, rng)
            ),
            Seeding.WardSample => new(problem, WardSample.Seed(problem, k, sampleSize, rng)),
            Seeding.PcaPart => new(problem, TreeSeeds.Leaves(problem, k, DivisiveOptions.Pddp)),
            Seeding.Anomalous => new(problem, TreeSeeds.Anomalous(problem, k)),
            Seeding.Bisecting => new(problem, TreeSeeds.Leaves(problem, k, DivisiveOptions.Bisecting)),
            _ => throw new InvalidInputException($"{seeding} is not a seeding."),
        };

    /// <summary>
    /// Where a zero in a centre would put most rows infinitely far away, mixes a little of the mean into it.
    /// </summary>
    public static void Soften(Problem problem, Span<double> center)
    {
        if (!problem.Geometry.ZerosRepel || !center.Contains(0))
            return;
        DenseKernels.Divide(center, 1 / (1 - Softening));
        DenseKernels.AddScaled(problem.Mean, Softening, center);
    }
}
