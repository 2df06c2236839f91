using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class ServingTests
{
    private static readonly KMeansModel Three = KMeansModel.FromCenters(Table([0, 0], [4, 0], [0, 3]));

    [Fact]
    public void The_nearest_centres_come_in_order_with_their_distances()
    {
        var rows = Table([4, 3], [2, 0]);
        var (clusters, distances) = Three.Nearest(rows, 2);
        Assert.Equal([1, 2, 0, 1], clusters);
        Assert.Equal([9, 16, 4, 4], distances);
        Assert.Equal(2 * 9 + 4, Three.Cost(rows.WithWeights(new[] { 2.0, 1 })));
        Assert.Throws<InvalidInputException>(() => Three.Nearest(rows, 4));
        Assert.Throws<InvalidInputException>(() => Three.Nearest(rows, 0));
    }

    [Theory]
    [MemberData(nameof(ExactnessTests.Metrics), MemberType = typeof(ExactnessTests))]
    public void A_fit_s_centres_predict_as_its_model_does(string name)
    {
        var metric =
            name == "mahalanobis" ? Metric.MahalanobisWith([2, 1, 1, 3]) : Metric.Named.Single(m => m.Name == name);
        var data = Table(Map(Blobs(200, 2, 5, 3, 1), value => Math.Abs(value) + 0.1));
        var fit = KMeans.Fit(data, 5, new() { Metric = metric, Effort = Effort.Fast });
        var model = KMeansModel.FromCenters(Dataset.Dense(fit.Model.Centers, 2), metric);
        Assert.Equal(fit.Labels, model.Predict(data));
        Assert.Equal(fit.Labels, model.Nearest(data, 1).Clusters);
        Assert.Equal(fit.Cost, model.Cost(data), 1e-9);
    }

    [Theory]
    [MemberData(nameof(ExactnessTests.Metrics), MemberType = typeof(ExactnessTests))]
    public void A_batch_gets_the_labels_of_a_data_set_and_allocates_nothing(string name)
    {
        // Small whole numbers give many ties, which take the slowest path.
        double[][] rows = Map(Blobs(700, 30, 5, 1, 1), value => Math.Abs(Math.Round(value)) + 1);
        var options = new KMeansOptions
        {
            Metric = Metric.Named.Single(m => m.Name == name),
            Refinement = Refinement.Lloyd,
        };
        foreach (var scaling in (Scaling[])[Scaling.None, Scaling.L2])
        {
            var model = KMeans.Fit(Table(rows), 20, options with { Scaling = scaling, OutlierShare = 0.1 }).Model;
            AssertBatches(model, rows);
        }
        if (name != "mahalanobis")
            AssertBatches(KMeansModel.FromCenters(Table(rows[..40]), options.Metric), rows);
    }

    [Fact]
    public void Batches_serve_trees_and_rows_far_beyond_the_centres()
    {
        double[][] rows = Map(Blobs(300, 3, 5, 9, 2), Math.Round);
        AssertBatches(DivisiveClustering.Fit(Table(rows), new() { K = 5 }).Model, rows);
        AssertBatches(KMeansModel.FromCenters(Table(Map(rows[..9], value => value * 1e-30))), rows);
        AssertBatches(KMeansModel.FromCenters(Table(Map(rows[..9], value => value * 1e100))), rows);
    }

    [Fact]
    public void Threads_share_a_model_s_batches()
    {
        double[][] rows = Blobs(3000, 8, 5, 3, 4);
        var model = KMeansModel.FromCenters(Table(rows[..50]));
        double[] values = [.. rows.SelectMany(row => row)];
        int[] expected = model.Predict(Table(rows));
        Parallel.For(0, 400, first =>
        {
            int[] labels = new int[rows.Length - first];
            model.Predict(values.AsSpan(8 * first), labels);
            Assert.True(expected.AsSpan(first).SequenceEqual(labels));
        });
    }

    [Fact]
    public void A_bad_batch_is_refused_with_its_place()
    {
        float[] values = new float[1000];
        Assert.Throws<InvalidInputException>(() => Three.Predict(values.AsSpan(1), new int[500]));
        Assert.Throws<InvalidInputException>(() => Three.Predict(values, new int[499]));
        values[2 * 300 + 1] = float.NaN;
        var refusal = Assert.Throws<InvalidInputException>(() => Three.Predict(values, new int[500]));
        Assert.Equal((300, 1), (refusal.Row, refusal.Column));
    }

    [Fact]
    public void Centres_that_do_not_suit_the_metric_are_refused()
    {
        Assert.Throws<InvalidInputException>(() => KMeansModel.FromCenters(Table([1, 2]), Metric.Mahalanobis));
        Assert.Throws<InvalidInputException>(() => KMeansModel.FromCenters(Table([1, 2], [0, 0]), Metric.Cosine));
        Assert.Throws<InvalidInputException>(() => KMeansModel.FromCenters(Table([1, -2]), Metric.KullbackLeibler));
        Assert.Throws<InvalidInputException>(() => KMeansModel.FromCenters(Table([1, double.NaN])));
    }

    [Fact]
    public void Row_starts_of_32_bits_are_used_in_place()
    {
        int[] starts = [0, 1, 1, 2];
        var data = Dataset.Sparse([5f, 5], [0, 1], starts, 2);
        Assert.Equal([1, 0, 2], Three.Predict(data));
        Assert.Equal(
            [
                [5, 0],
                [0, 0],
                [0, 5],
            ],
            RowsOf(data)
        );
        Assert.Equal(3, KMeans.Fit(data, 3, new() { Scaling = Scaling.L2 }).Model.K);

        starts[1] = 0;
        Assert.Equal([0, 1, 2], Three.Predict(data));
        starts[1] = 3;
        Assert.Throws<InvalidInputException>(() => Three.Predict(data));
    }

    // The rows must hold only values that floats hold too.
    private static void AssertBatches(ClusterModel model, double[][] rows)
    {
        double[] doubles = [.. rows.SelectMany(row => row)];
        float[] floats = Array.ConvertAll(doubles, value => (float)value);
        int[] ofDoubles = new int[rows.Length];
        int[] ofFloats = new int[rows.Length];
        long before = 0;
        for (int turn = 0; turn < 2; turn++)
        {
            before = GC.GetAllocatedBytesForCurrentThread();
            model.Predict(doubles, ofDoubles);
            model.Predict(floats, ofFloats);
        }
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(model.Predict(Table(rows)), ofDoubles);
        Assert.Equal(ofDoubles, ofFloats);
    }
}
