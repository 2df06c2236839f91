using HybridCluster.Api;
using HybridCluster.Divisive;
using HybridCluster.Execution;
using HybridCluster.Hybrid;
using HybridCluster.Seedings;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Trees and anomalous patterns as starts for k-means.</summary>
public class TreeSeedTests
{
    public static TheoryData<Seeding> Seedings => [Seeding.PcaPart, Seeding.Anomalous, Seeding.Bisecting];

    [Fact]
    public void Anomalous_patterns_are_peeled_off_from_the_outside()
    {
        // The mean is 0. The patterns are {30}, then {-11, -10, -9}, then {-1, -1} and {2} in some order.
        var (labels, count) = Solvers.On("builtin", Column(30, -11, -10, -9, -1, -1, 2), points =>
            AnomalousPatterns.Largest(points, 3)
        );
        Assert.Equal(3, count);
        Assert.Equal([2, 0, 0, 0, 1, 1, -1], labels);
    }

    [Theory]
    [MemberData(nameof(Seedings))]
    public void Every_metric_can_be_seeded(Seeding seeding)
    {
        var rng = new Rng(1);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 90)
                .Select(i => Enumerable.Range(0, 3).Select(c => (c == i % 3 ? 20 : 2) + rng.NextDouble()).ToArray()),
        ];
        double[] weights = [.. rows.Select((_, i) => i % 5 * 1.0)];
        foreach (
            var metric in new[]
            {
                Metric.Euclidean,
                Metric.Cosine,
                Metric.Manhattan,
                Metric.KullbackLeibler,
                Metric.ItakuraSaito,
                Metric.Mahalanobis,
            }
        )
        {
            foreach (var data in new[] { Table(rows), Sparse(rows).WithWeights(weights) })
            {
                var fit = KMeans.Fit(
                    data,
                    3,
                    new()
                    {
                        Seeding = seeding,
                        Metric = metric,
                        Refinement = Refinement.Lloyd,
                    }
                );
                Assert.Equal(1, Scores.AdjustedRand([.. rows.Select((_, i) => i % 3)], fit.Labels));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seedings))]
    public void Under_the_cosine_the_lengths_of_the_rows_do_not_matter(Seeding seeding)
    {
        double[][] rows = [.. Blobs(120, 40, 6, 1, 2), new double[40]];
        double[] Start(double[][] table)
        {
            using var context = CallContext.ToFit(Table(table), Metric.Cosine, Scaling.None, default);
            using var start = SeedingKind.Of(seeding).Start(context.Problem, 6, null, new Rng(0));
            return start.Centers.Values;
        }
        Assert.Equal(
            Start(rows),
            Start([.. rows.Select((row, i) => row.Select(value => value * (1 + i % 7 * 100)).ToArray())]),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
    }
}
