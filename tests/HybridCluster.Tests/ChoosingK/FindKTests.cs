using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class FindKTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0.75, 5, 0)]
    [InlineData(0.25, 25, 0)]
    [InlineData(0.25, 25, 0.2)]
    [InlineData(0.25, 5, 0.2)]
    public void FindsIntermixedClusters(double spread, int k, double noise)
    {
        var fits = Enumerable
            .Range(0, 5)
            .Select(seed => Synthetic.Intermix(k, spread, noise: noise, seed: seed))
            .Select(made => (made.Labels, Fit: Find(made.Data)))
            .ToArray();
        Assert.InRange(fits.Average(one => one.Fit.Model.K), k - 1, k + 1);
        Assert.InRange(fits.Average(one => Scores.AdjustedRand(one.Labels, one.Fit.Labels)), 0.97, 1);
    }

    [Theory]
    [InlineData("s1.csv", 15, 15)]
    [InlineData("s2.csv", 15, 15)]
    [InlineData("s3.csv", 14, 16)]
    [InlineData("s4.csv", 14, 16)]
    [InlineData("a3.csv", 50, 50)]
    [InlineData("unbalance.csv", 8, 8)]
    [InlineData("birch1.csv", 100, 100)]
    [InlineData("pendigits.csv", 8, 40)]
    [InlineData("letter.csv", 8, 80)]
    public void FindsThePublicSets(string name, int least, int most) =>
        Assert.InRange(Find(Shared(name)).Model.K, least, most);

    [Theory]
    [InlineData(2000, 1)]
    [InlineData(2000, 2)]
    [InlineData(1000, 10)]
    [InlineData(1000, 100)]
    [InlineData(60, 500)]
    public void OnePeakIsOneCluster(int rows, int columns)
    {
        double[][] round = Blobs(rows, columns, 1, 0, 2);
        double[] axes = [.. Enumerable.Range(0, columns).Select(c => c == 0 ? 10 : 1 + c % 3.0)];
        Dataset[] sets =
        [
            Table(round),
            Table([.. round.Select(row => row.Zip(axes, (x, axis) => x * axis).ToArray())]),
            Synthetic.Ellipsoid(rows, axes).Data,
            Table(Map(round, Math.Round)),
        ];
        Assert.All(sets, data =>
        {
            var fit = Find(data);
            Assert.Equal(1, fit.Model.K);
            Assert.False(fit.Evidence!.HasStructure);
            Assert.Contains("no cluster structure", Assert.Single(fit.Notices));
        });
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void EvenDirectionsAreOneCluster(int columns)
    {
        var data = Table(Blobs(1500, columns, 1, 0, 3));
        Assert.Equal(1, Find(data, new() { Metric = Metric.Cosine }).Model.K);
        Assert.Equal(1, Find(data, new() { Scaling = Scaling.L2 }).Model.K);
    }

    [Fact]
    public void TheResultIsAnOrdinaryModelWithEvidence()
    {
        double[][] rows = Apart(6, 100, 5);
        var heard = new Listener();
        var fit = Find(Table(rows), new() { Progress = heard });
        Assert.Equal(6, fit.Model.K);
        Assert.Equal(fit.Labels, fit.Model.Predict(Table(rows), cancellation: Token));
        for (int j = 0; j < 6; j++)
            Assert.Equal(rows.Where((_, i) => fit.Labels[i] == j).Average(row => row[0]), fit.Model.Center(j)[0], 1e-9);
        Assert.True(fit.Evidence is { HasStructure: true, Depth: > 0.9, RowsExamined: 600, Pieces: > 6 });
        Assert.InRange(fit.Evidence.Threshold, fit.Evidence.Dismissed, fit.Evidence.Significance);
        Assert.Empty(fit.Notices);
        Assert.NotEmpty(heard.History);
        Assert.Null(KMeans.Fit(Table(rows), 6, cancellation: Token).Evidence);
    }

    [Theory]
    [InlineData(3, 4000)]
    [InlineData(120, 100)]
    public void ThreadsUnitsAndSparsityChangeNothing(int columns, int size)
    {
        double[][] rows = Apart(4, size, columns);
        var fit = Find(Table(rows), new() { Threads = 1 });
        var threaded = Find(
            Table(rows),
            new()
            {
                Threads = 3,
                Tuning = new() { EagerThreads = true },
            }
        );
        Assert.Equal((4, fit.Evidence, fit.Cost), (threaded.Model.K, threaded.Evidence, threaded.Cost));
        Assert.Equal(fit.Labels, threaded.Labels);
        Dataset[] others =
        [
            Sparse(rows, reversed: true),
            Singles(rows),
            Table(Map(rows, x => x * 1e-90)),
            Table(Map(rows, x => x * 3e90)),
            Table(Map(rows, x => x + 1e9)),
        ];
        Assert.All(others, data => Assert.Equal(1, Scores.AdjustedRand(fit.Labels, Find(data).Labels), 1e-12));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void WeightsAreCopiesAndCopiesAreNoPeaks(int k)
    {
        double[][] rows = Apart(k, 80, 2);
        int[] counts = [.. rows.Select((_, i) => i * 7 % 20)];
        var weighted = Find(Table(rows).WithWeights(counts.Select(count => (double)count).ToArray()));
        var copied = Find(Table([.. rows.SelectMany((row, i) => Enumerable.Repeat(row, counts[i]))]));
        Assert.Equal(
            (k, k, copied.Evidence!.Significance),
            (weighted.Model.K, copied.Model.K, weighted.Evidence!.Significance)
        );
        Assert.Equal(k, Find(Table(rows).WithWeights(counts.Select(count => count * 1e-9).ToArray())).Model.K);
    }

    [Fact]
    public void StepsBetweenIntegersAreNoValleys()
    {
        var rng = new Rng(4);
        Assert.Equal(1, Find(Table(Map(Blobs(2000, 12, 1, 0, 4), _ => rng.Next(2)))).Model.K);
        Assert.Equal(1, Find(Table(Map(Blobs(2000, 2, 1, 0, 4), _ => rng.Next(5)))).Model.K);
        Assert.Equal(5, Find(Table(Map(Apart(5, 300, 2), Math.Round))).Model.K);
        Assert.Equal(5, Find(Table(Map(Apart(5, 300, 1), Math.Round))).Model.K);
    }

    [Fact]
    public void TinyAndDegenerateDataHaveTheirPlainAnswers()
    {
        Assert.Equal(1, Find(Column(3)).Model.K);
        Assert.Equal(1, Find(Column(3, 3, 3, 3, 3, 3, 3, 3)).Model.K);
        Assert.Equal(1, Find(Table([.. Enumerable.Repeat(new double[70], 30)])).Model.K);
        Assert.Equal(2, Find(Column(0, 1, 2, 100, 101, 102)).Model.K);
        Assert.Equal(3, Find(Table([0, 0], [10, 3], [4, 9]).WithWeights(new double[] { 50, 20, 30 })).Model.K);
        Assert.Equal(3, Find(Table([.. Apart(3, 50, 2).Select(row => (double[])[7, .. row, 0])])).Model.K);
    }

    [Fact]
    public void SmallClustersAreFoundBesideLargeOnes()
    {
        int[] sizes = [3000, 30, 100, 1000, 40];
        Assert.Equal(5, Find(Table([.. Apart(5, 3000, 1).Where((_, i) => i / 5 < sizes[i % 5])])).Model.K);

        // An even sample would hold five rows of the small one.
        Assert.Equal(
            2,
            Find(
                Table([.. Blobs(100_000, 16, 1, 0, 5).Select((row, i) => i < 60 ? [.. row.Select(x => x + 20)] : row)])
            ).Model.K
        );
    }

    [Fact]
    public void MoreClustersThanFirstPiecesAreFound() =>
        Assert.InRange(Find(Table(Blobs(6000, 10, 200, 10, 6))).Model.K, 199, 202);

    [Fact]
    public void EveryMetricScalingAndMethodFindsK()
    {
        double[][] rows =
        [
            .. Blobs(600, 4, 1, 0, 7).Select((row, i) => row.Select((x, c) => x + (c == i % 3 ? 40 : 20)).ToArray()),
        ];
        KMeansOptions[] choices =
        [
            .. Metric.Named.Select(metric => new KMeansOptions { Metric = metric }),
            .. Enum.GetValues<Scaling>().Select(scaling => new KMeansOptions { Scaling = scaling }),
            .. Enum.GetValues<Refinement>().Select(refinement => new KMeansOptions { Refinement = refinement }),
            new() { Seeding = Seeding.PcaPart },
            new() { Restarts = 2, Effort = Effort.Fast },
            new() { OutlierShare = 0.02 },
        ];
        Assert.All(choices, options =>
            Assert.True(Find(Table(rows), options) is { Model.K: 3, Evidence.HasStructure: true })
        );
        Assert.True(Find(Table(rows), new() { InitialCenters = Table(rows[..2]) }) is { Model.K: 2, Evidence: null });
    }

    [Fact]
    public void VeryWideSparseRowsAreFolded()
    {
        var rng = new Rng(8);
        int[] words =
        [
            .. Enumerable
                .Range(0, 300)
                .SelectMany(i => Enumerable.Range(0, 20).Select(w => i % 3 * 60_000 + w * 1000 + rng.Next(3))),
        ];
        var data = Dataset.Sparse(
            [.. words.Select(_ => 1 + rng.NextDouble())],
            words,
            [.. Enumerable.Range(0, 301).Select(i => 20L * i)],
            200_000
        );
        Assert.Equal(3, Find(data, new() { Metric = Metric.Cosine }).Model.K);
    }

    [Fact]
    public void RanksAreRefusedAndCancellationIsAnswered()
    {
        Assert.Contains(
            "several ranks",
            Assert
                .Throws<InvalidInputException>(() => Find(Column(1, 2), new() { Collective = new TwoRanks() }))
                .Message
        );
        Assert.ThrowsAny<OperationCanceledException>(() =>
            KMeans.Fit(Table(Apart(3, 100, 2)), cancellation: new(canceled: true))
        );
    }

    private static KMeansResult Find(Dataset data, KMeansOptions? options = null) => KMeans.Fit(data, options, Token);

    // Clusters of spread 1, twelve apart along the first column.
    private static double[][] Apart(int clusters, int size, int columns) =>
        [
            .. Blobs(clusters * size, columns, 1, 0, 9)
                .Select((row, i) => (double[])[row[0] + 12 * (i % clusters), .. row[1..]]),
        ];

    private sealed class TwoRanks : ICollective
    {
        public int Rank => 0;

        public int Size => 2;

        public void Sum(Span<double> values) => Assert.Fail("The refusal must come before any exchange.");
    }
}
