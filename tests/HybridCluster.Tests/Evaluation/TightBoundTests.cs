using System.Globalization;
using HybridCluster.Api;
using HybridCluster.Evaluation;
using HybridCluster.Execution;

namespace HybridCluster.Tests;

public class TightBoundTests
{
    private static readonly AuditOptions Tight = new() { Bound = BoundMethod.Tight, Polish = false };

    // Enough rows for several parts.
    private static readonly double[][] Overlapping = Samples.Blobs(3000, 3, 4, spread: 3, seed: 1);

    [Theory]
    [InlineData("iris.csv", 3, 0.95)]
    [InlineData("s1.csv", 15, 0.88)]
    [InlineData("segmentation.csv", 7, 0.8)]
    [InlineData("pendigits.csv", 10, 0.88)]
    [InlineData("letter.csv", 26, 0.8)]
    public void Real_data_are_bounded_closely(string name, int k, double share) =>
        Assert.InRange(Share(Samples.Shared(name), k), share, 1);

    [Fact]
    public void No_bound_is_above_a_best_known_cost()
    {
        foreach (string line in File.ReadLines(Prerequisite.SharedData("best-known.csv")).Skip(1))
        {
            string[] cells = line.Split(',');
            var data = Samples.Shared(cells[0] + ".csv");
            int k = int.Parse(cells[1], CultureInfo.InvariantCulture);

            // These labels cost far more than the best, so their cost does not hold the bound down.
            var report = Run(data, Dealt(data.Rows, k), Tight with { BoundTimeLimit = TimeSpan.FromSeconds(3) });
            Assert.InRange(
                report.LowerBound!.Value,
                0,
                double.Parse(cells[2], CultureInfo.InvariantCulture) * (1 + 1e-7)
            );
        }
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1e7)]
    public void Groups_that_are_far_apart_and_far_from_the_origin_are_proved_optimal(double spread)
    {
        double[][] rows = Samples.Map(Samples.Blobs(90, 2, 3, spread, seed: 3), value => value + 1e7);
        foreach (var data in new[] { Samples.Table(rows), Samples.Sparse(rows) })
            Assert.Equal(AuditLevel.Optimal, Run(data, Dealt(90, 3), Tight).Level);
    }

    [Fact]
    public void Far_rows_and_heavy_rows_are_shared_among_the_parts()
    {
        double[][] rows = Samples.Map(Samples.Blobs(3000, 3, 1, spread: 0, seed: 2), value => Math.Exp(1.5 * value));
        Assert.InRange(Share(Samples.Table(rows), 5), 0.9, 1);
        var rng = new Rng(5);
        double[] weights = Array.ConvertAll(Overlapping, _ => Math.Exp(3 * rng.NextGaussian()));
        Assert.InRange(Share(Samples.Table(Overlapping).WithWeights(weights), 4), 0.9, 1);
    }

    [Fact]
    public void The_parts_use_each_weight_once()
    {
        var rng = new Rng(5);
        double[] weights = Array.ConvertAll(Overlapping, _ => Math.Exp(2 * rng.NextGaussian()));
        var data = Samples.Table(Overlapping).WithWeights(weights);
        using var call = CallContext.ToFit(data, Metric.Euclidean, Scaling.None, default);
        var parts = Anticlustering.Cut(call.Problem, Dealt(data.Rows, 4), size: 50);
        var used = parts
            .SelectMany(part => part.Rows.Zip(part.Weights))
            .ToLookup(piece => piece.First, piece => piece.Second);
        Assert.Contains(used, pieces => pieces.Count() > 10);
        Assert.All(parts, part => Assert.InRange(part.Count, 49, 51));
        for (int row = 0; row < data.Rows; row++)
            Assert.Equal(1, used[row].Sum() / weights[row], 1e-13);
    }

    [Fact]
    public void The_cosine_is_bounded_for_dense_and_sparse_rows_with_rows_of_zeros()
    {
        double[][] rows =
        [
            .. Samples.Map(Samples.Blobs(200, 6, 4, 3, seed: 4), value => Math.Max(0, value)),
            new double[6],
        ];
        Assert.InRange(Share(Samples.Table(rows), 4, Metric.Cosine), 0.95, 1);
        Assert.InRange(Share(Samples.Sparse(rows, keepZeros: true, reversed: true), 4, Metric.Cosine), 0.95, 1);
    }

    [Fact]
    public void The_bound_and_its_certificate_depend_on_neither_threads_nor_labels()
    {
        var data = Samples.Table(Overlapping);
        byte[] Certify(int threads, int[] labels)
        {
            using var stream = new MemoryStream();
            Run(data, labels, Tight with { Threads = threads, Certificate = stream });
            return stream.ToArray();
        }
        Assert.Equal(Certify(1, KMeans.Fit(data, 4).Labels), Certify(3, Dealt(data.Rows, 4)));
    }

    [Fact]
    public void Cancelling_the_search_keeps_what_was_proved()
    {
        var data = Samples.Table(Overlapping);
        using var source = new CancellationTokenSource();
        var shares = new List<double>();
        var watcher = new Watcher(share =>
        {
            shares.Add(share);
            if (share > 0.3)
                source.Cancel();
        });
        var fit = KMeans.Fit(data, 4);
        var report = Audit.Run(data, fit.Labels, Tight with { Threads = 1, BoundProgress = watcher }, source.Token);
        Assert.InRange(report.LowerBound!.Value / fit.Cost, 0.2, 0.5);
        Assert.Contains("cut short", report.Verdict, StringComparison.Ordinal);
        Assert.Equal(shares.Order(), shares);
    }

    [Fact]
    public void Without_time_or_with_too_many_clusters_the_bound_is_the_spectral_one()
    {
        var data = Samples.Table(Samples.Blobs(300, 220, 3, spread: 1, seed: 6));
        foreach (var (k, limit, words) in new[] { (3, 0, "cut short"), (201, 1000, "more than 200 clusters") })
        {
            var report = Run(data, Dealt(300, k), Tight with { BoundTimeLimit = TimeSpan.FromSeconds(limit) });
            Assert.True(report.LowerBound > 0);
            Assert.Equal(Run(data, Dealt(300, k), new() { Polish = false }).LowerBound, report.LowerBound);
            Assert.Contains(words, report.BoundNotice, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Other_metrics_get_a_notice_and_options_that_do_not_fit_are_refused()
    {
        var data = Samples.Table([0, 1], [2, 3], [9, 9]);
        var report = Run(data, [0, 0, 1], Tight with { Metric = Metric.Manhattan });
        Assert.Null(report.LowerBound);
        Assert.Contains("manhattan", report.BoundNotice, StringComparison.Ordinal);
        Assert.Null(Run(data, [0, 0, 1], new() { Bound = BoundMethod.None }).LowerBound);
        AuditOptions[] refused =
        [
            new() { Bound = (BoundMethod)3 },
            new() { BoundTimeLimit = TimeSpan.FromSeconds(1) },
            new() { Certificate = Stream.Null },
            Tight with
            {
                LowerBound = false,
            },
            Tight with
            {
                BoundTimeLimit = TimeSpan.FromSeconds(-1),
            },
            Tight with
            {
                Metric = Metric.Manhattan,
                Certificate = Stream.Null,
            },
        ];
        Assert.All(refused, options => Assert.Throws<InvalidInputException>(() => Run(data, [0, 0, 1], options)));
    }

    [Theory]
    [InlineData(104.31, "4.4")]
    [InlineData(100.01201, "0.013")]
    [InlineData(112.1, "13")]
    [InlineData(747.5, "648")]
    public void The_excess_is_rounded_up(double cost, string percent) =>
        Assert.Equal($"at most {percent}% above the best possible", AuditText.Excess(cost, 100));

    private static int[] Dealt(int rows, int k) => [.. Enumerable.Range(0, rows).Select(row => row % k)];

    private static AuditReport Run(Dataset data, int[] labels, AuditOptions options) =>
        Audit.Run(data, labels, options, TestContext.Current.CancellationToken);

    // The bound over the cost of the default fit. The labels are poor, so that their cost does not hold the bound down.
    private static double Share(Dataset data, int k, Metric? metric = null)
    {
        metric ??= Metric.Euclidean;
        double cost = KMeans.Fit(data, k, new() { Metric = metric }).Cost;
        int[] labels = [.. Enumerable.Range(0, data.Rows).Select(row => (int)((long)row * 7919 / 13 % k))];
        return Run(data, labels, Tight with { Metric = metric }).LowerBound!.Value / cost;
    }

    private sealed class Watcher(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
