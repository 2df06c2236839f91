using HybridCluster.Assignment;
using HybridCluster.Divisive;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Hybrid;

/// <summary>The table of seedings. One may give fewer than k centres, if the rows have fewer distinct values.</summary>
internal static class Seeds
{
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
            Seeding.PcaPart => new(problem, TreeSeeds.Leaves(problem, k, TreeSettings.Pddp)),
            Seeding.Anomalous => new(problem, TreeSeeds.Anomalous(problem, k)),
            Seeding.Bisecting => new(problem, TreeSeeds.Leaves(problem, k, TreeSettings.Bisecting)),
            _ => throw new InvalidInputException($"{seeding} is not a seeding."),
        };
}
