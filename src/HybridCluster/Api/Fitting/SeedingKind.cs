using HybridCluster.Assignment;
using HybridCluster.Divisive;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Api;

/// <summary>The declaration of each <see cref="Seeding"/>.</summary>
internal sealed class SeedingKind(Seeding seeding, string name, string help, SeedingKind.Code start)
    : NamedChoice((int)seeding, name, help)
{
    /// <summary>May give fewer than k centres, if the rows have fewer distinct values.</summary>
    public delegate Clustering Code(Problem problem, int k, int? sampleSize, Rng rng);

    public static ChoiceTable<SeedingKind> Table { get; } =
        new(
            "seeding",
            "seedings",
            [
                new(Seeding.KMeansPlusPlus, "kmeans++", "Greedy k-means++ (default).", (problem, k, _, rng) =>
                    new(problem, KMeansPlusPlus.Seed(problem, k, rng))
                ),
                new(Seeding.Random, "random", "Random rows.", (problem, k, _, rng) =>
                    new(problem, RandomRows.Seed(problem, k, rng))
                ),
                new(
                    Seeding.RandomPartition,
                    "random-partition",
                    "The means of a random partition.",
                    (problem, k, _, rng) => Clustering.FromLabels(problem, RandomPartition.Labels(problem, k, rng), k)
                ),
                new(Seeding.Farthest, "farthest", "Each next centre is the row farthest from those so far.", Farthest)
                {
                    TakesSampleSize = true,
                },
                new(
                    Seeding.WardSample,
                    "ward-sample",
                    "Ward's clustering of a sample.",
                    (problem, k, sampleSize, rng) => new(problem, WardSample.Seed(problem, k, sampleSize, rng))
                )
                {
                    TakesSampleSize = true,
                    NeedsOneProcess = true,
                },
                new(
                    Seeding.PcaPart,
                    "pca-part",
                    "Cuts across principal directions; no randomness.",
                    (problem, k, _, _) => new(problem, TreeSeeds.Leaves(problem, k, TreeSettings.Pddp))
                )
                {
                    IsDeterministic = true,
                },
                new(
                    Seeding.Anomalous,
                    "anomalous",
                    "The largest anomalous patterns; no randomness.",
                    (problem, k, _, _) => new(problem, TreeSeeds.Anomalous(problem, k))
                )
                {
                    IsDeterministic = true,
                },
                new(Seeding.Bisecting, "bisecting", "The leaves of bisecting k-means.", (problem, k, _, _) =>
                    new(problem, TreeSeeds.Leaves(problem, k, TreeSettings.Bisecting))
                )
                {
                    IsDeterministic = true,
                },
            ]
        );

    public Code Start => start;

    /// <summary>Whether it uses no randomness.</summary>
    public bool IsDeterministic { get; private init; }

    public bool TakesSampleSize { get; private init; }

    public bool NeedsOneProcess { get; private init; }

    public static SeedingKind Of(Seeding seeding) => Table[(int)seeding];

    private static Clustering Farthest(Problem problem, int k, int? sampleSize, Rng rng)
    {
        var centers = sampleSize is { } size
            ? FarthestFirst.SeedFromSample(problem, k, size, rng)
            : FarthestFirst.Seed(problem, k, rng);
        return new(problem, centers);
    }
}
