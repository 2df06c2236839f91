using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class MetricTests
{
    [Fact]
    public void Manhattan_centres_are_weighted_medians()
    {
        double[][] rows =
        [
            [0, 5],
            [1, 0],
            [10, 0],
            [100, -7],
        ];
        foreach (var data in new[] { Table(rows), Sparse(rows) })
        {
            var options = new KMeansOptions { Metric = Metric.Manhattan };
            var fit = KMeans.Fit(data, 1, options);
            Assert.Equal([5.5, 0], fit.Model.Centers.ToArray());
            Assert.Equal(121, fit.Cost);
            Assert.Equal(
                [0, 5],
                KMeans.Fit(data.WithWeights(new double[] { 4, 1, 1, 1 }), 1, options).Model.Centers.ToArray()
            );
        }
    }

    [Fact]
    public void Mahalanobis_ignores_a_change_of_axes_and_a_constant_column()
    {
        double[][] rows = Blobs(300, 2, 3, 3, 5);
        double[][] sheared = [.. rows.Select(row => new[] { 1000 * row[0] + 5e6, 7, row[0] + 0.01 * row[1] })];
        var options = new KMeansOptions { Metric = Metric.Mahalanobis, Refinement = Refinement.Hartigan };
        KMeansResult plain = KMeans.Fit(Table(rows), 3, options);
        KMeansResult changed = KMeans.Fit(Table(sheared), 3, options);
        Assert.Equal(plain.Labels, changed.Labels);
        Assert.Equal(plain.Cost, changed.Cost, 1e-6);
        Assert.Equal(2 * 300, KMeans.Fit(Table(sheared), 1, options).Cost, 1e-6);
    }

    [Fact]
    public void A_given_Mahalanobis_matrix_is_used_and_checked()
    {
        // (1, 2) A (1, 2)' = 2 + 4 + 12, for each of two rows.
        Assert.Equal(
            36,
            KMeans.Fit(Table([1, 2], [-1, -2]), 1, new() { Metric = Metric.MahalanobisWith([2, 1, 1, 3]) }).Cost,
            1e-12
        );
        Assert.Contains(
            "not symmetric",
            Assert.Throws<InvalidInputException>(() => Metric.MahalanobisWith([2, 1, 0, 3])).Message
        );
        Assert.Contains(
            "positive definite",
            Assert
                .Throws<InvalidInputException>(() =>
                    KMeans.Fit(Table([1, 2]), 1, new() { Metric = Metric.MahalanobisWith([1, 2, 2, 1]) })
                )
                .Message
        );
    }

    [Theory]
    [InlineData(Refinement.Lloyd)]
    [InlineData(Refinement.Hartigan)]
    public void A_users_generator_gives_its_divergence(Refinement refinement)
    {
        var data = Table(Map(Blobs(200, 3, 4, 2, 6), value => Math.Abs(value) + 0.1));
        var options = new KMeansOptions { Refinement = refinement, Seeding = Seeding.RandomPartition };
        KMeansResult own = KMeans.Fit(data, 4, options with { Metric = Metric.Bregman(new Burg()) });
        KMeansResult builtIn = KMeans.Fit(data, 4, options with { Metric = Metric.ItakuraSaito });
        Assert.Equal(builtIn.Labels, own.Labels);
        Assert.Equal(builtIn.Cost, own.Cost, 1e-9);
        var refusal = Assert.Throws<InvalidInputException>(() =>
            KMeans.Fit(Table([1, 1], [1, 0]), 1, new() { Metric = Metric.Bregman(new Burg()) })
        );
        Assert.Equal((1, 1), (refusal.Row, refusal.Column));
    }

    [Fact]
    public void A_row_infinitely_far_from_every_centre_goes_to_the_one_that_lacks_least_of_it()
    {
        double[][] centers =
        [
            [1, 1, 0, 0, 0],
            [0, 0, 1, 1, 0],
            [0, 0, 5, 1, 0],
        ];
        double[][] rows =
        [
            [9, 0, 1, 0, 1],
            [1, 0, 1, 1, 1],
            [1, 0, 6, 1, 1],
        ];
        var model = KMeans
            .Fit(Table(centers), 3, From(Refinement.Lloyd, Table(centers)) with { Metric = Metric.KullbackLeibler })
            .Model;
        double[][] many = [.. rows, .. rows, .. rows];
        Assert.Equal([0, 1, 2], rows.Select(row => model.Predict(row)));
        Assert.Equal([0, 1, 2, 0, 1, 2, 0, 1, 2], model.Predict(Table(many)));
        Assert.Equal([0, 1, 2, 0, 1, 2, 0, 1, 2], model.Predict(Sparse(many)));
    }

    [Fact]
    public void Online_ends_where_two_cosine_centres_share_a_direction()
    {
        double[][] distinct = Blobs(7, 3, 7, 5, 1);
        var data = Table([.. Enumerable.Range(0, 60).Select(i => distinct[i % 7])]);
        for (int seed = 0; seed < 20; seed++)
            Assert.True(
                KMeans
                    .Fit(
                        data,
                        9,
                        new()
                        {
                            Metric = Metric.Cosine,
                            Refinement = Refinement.Online,
                            Seeding = Seeding.RandomPartition,
                            Seed = seed,
                        }
                    )
                    .Converged
            );
    }

    [Fact]
    public void A_row_of_zeros_is_at_cosine_distance_one_and_moves_no_centre()
    {
        var fit = KMeans.Fit(Table([0, 0], [2, 0], [0, 3]), 2, new() { Metric = Metric.Cosine });
        Assert.Equal(1, fit.Cost);
        Assert.Equal([0, 0, 1, 1], fit.Model.Centers.ToArray().Order());
    }

    [Theory]
    [MemberData(nameof(ExactnessTests.Metrics), MemberType = typeof(ExactnessTests))]
    public void Medoids_are_rows_that_no_single_swap_improves(string name)
    {
        double[][] rows = Map(Blobs(40, 3, 4, 2, 8), value => Math.Abs(value) + 0.1);
        var options = new KMeansOptions
        {
            Metric = Metric.Named.Single(metric => metric.Name == name),
            Refinement = Refinement.Medoids,
        };
        var fit = KMeans.Fit(Table(rows), 4, options);
        double[][] between =
        [
            .. KMeans
                .Fit(Table(rows), 40, options with { Refinement = Refinement.Lloyd, InitialCenters = Table(rows) })
                .Model.Distances(Table(rows))
                .Chunk(40),
        ];
        double[] toMedoids = fit.Model.Distances(Table(rows));
        int[] medoids =
        [
            .. Enumerable.Range(0, 4).Select(j => Enumerable.Range(0, 40).Single(i => toMedoids[4 * i + j] < 1e-12)),
        ];
        double Cost(IEnumerable<int> chosen) => between.Sum(row => chosen.Min(medoid => row[medoid]));
        Assert.Equal(Cost(medoids), fit.Cost, 1e-9);
        Assert.All(medoids, gone =>
            Assert.All(Enumerable.Range(0, 40), row =>
                Assert.True(Cost([.. medoids.Except([gone]), row]) >= fit.Cost - 1e-9)
            )
        );
    }

    [Fact]
    public void Medoids_of_many_rows_come_close_to_the_means()
    {
        var data = Table(Blobs(12_000, 2, 6, 20, 9));
        Assert.InRange(
            KMeans.Fit(data, 6, new() { Refinement = Refinement.Medoids }).Cost / KMeans.Fit(data, 6).Cost,
            1,
            1.01
        );
    }

    private sealed class Burg : IBregmanGenerator
    {
        public double Value(ReadOnlySpan<double> point) => -point.ToArray().Sum(Math.Log);

        public void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            for (int column = 0; column < point.Length; column++)
                gradient[column] = -1 / point[column];
        }
    }
}
