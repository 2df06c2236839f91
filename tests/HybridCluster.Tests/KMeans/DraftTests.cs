using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public sealed class DraftTests
{
    private const int K = 128;

    // Overlapping clusters, in enough columns for candidate lists.
    private static readonly double[][] Rows = Blobs(8000, 128, 300, 0.4, 1);
    private static readonly KMeansOptions Draft = new() { Effort = Effort.Draft };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_draft_is_true_to_itself_and_says_what_it_is(bool cosine)
    {
        var data = Singles(Rows);
        var fit = KMeans.Fit(data, K, Draft with { Metric = cosine ? Metric.Cosine : Metric.Euclidean });
        Assert.Equal((K, false, StopReason.Draft), (fit.Model.K, fit.Converged, fit.StopReason));
        Assert.Contains("draft", Assert.Single(fit.Notices), StringComparison.Ordinal);
        Assert.Equal(fit.Model.Predict(data), fit.Labels);
        Assert.DoesNotContain(0, fit.Sizes);
        Assert.True(fit.Cost < PlainCost(data, fit.Model.Metric));
    }

    [Fact]
    public void The_efforts_come_in_order_of_cost()
    {
        var data = Singles(Rows[..3000]);
        double[] costs =
        [
            .. new[] { Effort.Draft, Effort.Fast, Effort.Normal }.Select(effort =>
                KMeans
                    .Fit(
                        data,
                        64,
                        new()
                        {
                            Effort = effort,
                            Tuning = new() { Lists = true },
                        }
                    )
                    .Cost
            ),
        ];
        Assert.Equal(costs.OrderDescending(), costs);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ranks_agree_on_a_draft_as_good_as_plain_Lloyd(bool cosine)
    {
        int[] cuts = [0, 0, 3000, Rows.Length];
        var options = Draft with { Metric = cosine ? Metric.Cosine : Metric.Euclidean, Threads = 1 };
        var fits = Rank.Run(3, rank =>
        {
            double[] own = [.. Rows[cuts[rank.Number]..cuts[rank.Number + 1]].SelectMany(row => row)];
            return KMeans.Fit(Dataset.Dense(own, Rows[0].Length), K, options with { Collective = rank });
        });
        Assert.All(fits, fit => Assert.Equal(fits[0].Model.Centers.ToArray(), fit.Model.Centers.ToArray()));
        Assert.Equal(K, fits[0].Model.K);
        Assert.Equal(fits[0].Model.Predict(Table(Rows)), fits.SelectMany(fit => fit.Labels));
        Assert.True(fits[0].Cost < PlainCost(Table(Rows), options.Metric));
    }

    [Fact]
    public void Many_rows_for_each_centre_are_sampled_with_a_notice_and_all_are_labelled()
    {
        double[][] rows = Blobs(100_000, 2, 5, 20, 2);
        var fit = KMeans.Fit(Table(rows), 5, Draft);
        Assert.Contains("sample of 65536 rows", Assert.Single(fit.Notices), StringComparison.Ordinal);
        Assert.Equal(Naive.Nearest(rows, Naive.CentersOf(fit.Model)), fit.Labels);
        Assert.Equal(1, fit.Cost / KMeans.Fit(Table(rows), 5).Cost, 1e-3);
    }

    [Fact]
    public void No_cluster_is_left_empty_where_most_rows_are_equal()
    {
        double[][] rows = [.. Enumerable.Repeat(Rows[0], 3000), .. Rows[1..(K + 10)]];
        var fit = KMeans.Fit(Table(rows), K, Draft);
        Assert.Equal(K, fit.Model.K);
        Assert.DoesNotContain(0, fit.Sizes);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Separate_groups_each_get_a_centre(int seed)
    {
        // A row costs about 128 in its own group, and fifty times that in a group without a centre.
        var data = Singles(Blobs(8000, 128, K, 10, 3));
        Assert.InRange(KMeans.Fit(data, K, Draft with { Seed = seed }).Cost / data.Rows, 100, 130);
    }

    [Fact]
    public void The_limit_of_iterations_holds()
    {
        Assert.Equal(3, KMeans.Fit(Singles(Rows), K, Draft with { MaxIterations = 3 }).Iterations);
    }

    // What an index builder would otherwise run.
    private static double PlainCost(Dataset data, Metric metric) =>
        KMeans
            .Fit(
                data,
                K,
                new()
                {
                    Refinement = Refinement.Lloyd,
                    Seeding = Seeding.Random,
                    MaxIterations = 25,
                    Metric = metric,
                }
            )
            .Cost;
}
