using System.Globalization;
using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class HybridTests
{
    [Fact]
    public void The_default_is_close_to_the_best_known_costs()
    {
        double[] gaps =
        [
            .. File.ReadLines(Prerequisite.SharedData("best-known.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(row =>
                    KMeans.Fit(Shared($"{row[0]}.csv"), int.Parse(row[1], CultureInfo.InvariantCulture)).Cost
                        / double.Parse(row[2], CultureInfo.InvariantCulture)
                    - 1
                ),
        ];
        Assert.InRange(gaps.Average(), -0.01, 0.0025);
        Assert.InRange(gaps.Max(), -0.01, 0.01);
    }

    [Fact]
    public void Thorough_reaches_the_published_optimum_of_iris() =>
        Assert.Equal(25.834055, KMeans.Fit(Shared("iris.csv"), 10, new() { Effort = Effort.Thorough }).Cost, 1e-6);

    [Theory]
    [MemberData(nameof(ExactnessTests.Metrics), MemberType = typeof(ExactnessTests))]
    public void From_a_bad_start_it_beats_ten_restarts_in_every_metric(string name)
    {
        double[][] rows = Map(Blobs(600, 3, 20, 8, 11), value => Math.Abs(value) + 0.5);
        var data = Sparse(rows).WithWeights(rows.Select((_, i) => i % 3 + 0.5).ToArray());
        var options = new KMeansOptions { Metric = Metric.Named.Single(metric => metric.Name == name) };

        // On a single seed both may find the best basin, and then differ by chance.
        KMeansResult[] Fits(KMeansOptions method) =>
            [.. Enumerable.Range(0, 3).Select(seed => KMeans.Fit(data, 20, method with { Seed = seed }))];
        var fits = Fits(options with { Seeding = Seeding.RandomPartition });
        var restarts = Fits(options with { Refinement = Refinement.Lloyd, Restarts = 10 });
        Assert.True(fits.Sum(fit => fit.Cost) < restarts.Sum(fit => fit.Cost));
        var audit = Audit.Run(data, fits[0].Labels, new() { Metric = options.Metric });
        Assert.Equal((0, 0), (audit.MisassignedRows, audit.ImprovingMoves ?? 0));
    }

    // Without structure Lloyd creeps on long after the search would have judged it, which takes thousands of rows to
    // show.
    [Fact]
    public void The_default_is_never_worse_than_a_Lloyd_that_converges_slowly()
    {
        var worse = Enumerable
            .Range(0, 60)
            .Where(seed =>
            {
                var rng = new Rng((ulong)seed);
                var data = Dataset.Dense(
                    Enumerable.Range(0, 15_000).Select(_ => rng.NextDouble()).ToArray(),
                    columns: 3
                );
                return KMeans.Fit(data, 8).Cost
                    > KMeans.Fit(data, 8, new() { Refinement = Refinement.Lloyd }).Cost * (1 + 1e-12);
            });
        Assert.Empty(worse);
    }

    [Fact]
    public void Many_clusters_on_a_line_need_no_table_of_rows_by_clusters()
    {
        var line = Column([.. Enumerable.Range(0, 200_000).Select(i => (double)i)]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        var fit = KMeans.Fit(line, 5000, new() { Threads = 1 });
        Assert.Equal(5000 * (40 * 40 * 40 - 40) / 12, fit.Cost);
        KMeans.Fit(
            line,
            5000,
            new()
            {
                Threads = 1,
                Refinement = Refinement.Lloyd,
                Seeding = Seeding.Random,
                MaxIterations = 2,
            }
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 512L << 20);
    }
}
