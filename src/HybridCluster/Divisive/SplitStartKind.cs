using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Seedings;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>The declaration of each <see cref="SplitStart"/>.</summary>
internal sealed class SplitStartKind(SplitStart start, string name, SplitStartKind.Code firstPlane)
    : NamedChoice((int)start, name, help: null)
{
    /// <summary>Null if it finds none. <paramref name="firstRow"/> is the number of this rank's first row.</summary>
    public delegate Plane? Code(CenteredPoints points, Rng rng, long firstRow);

    public static ChoiceTable<SplitStartKind> Table { get; } =
        new(
            "start of 2-means",
            "starts",
            [
                new(SplitStart.Principal, "principal", (points, _, firstRow) =>
                    Plane.ThroughMean(points, Principal.Rough(points, firstRow))
                )
                {
                    IsDeterministic = true,
                },
                new(SplitStart.MirroredRow, "mirrored-row", (points, rng, _) => Mirror(points, rng)),
                new(SplitStart.KMeansPlusPlus, "kmeans++", (points, rng, _) =>
                    Between(points, KMeansPlusPlus.Seed(points.Problem, 2, rng))
                ),
                new(SplitStart.Anomalous, "anomalous", (points, _, _) =>
                    Between(points, TreeSeeds.LargestPatterns(points))
                )
                {
                    IsDeterministic = true,
                },
            ]
        );

    public Code FirstPlane => firstPlane;

    /// <summary>Whether it uses no randomness, so that further trials need another start.</summary>
    public bool IsDeterministic { get; private init; }

    public static SplitStartKind Of(SplitStart start) => Table[(int)start];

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
