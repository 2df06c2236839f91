using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class MiniBatchTests
{
    private static readonly double[][] Rows = Blobs(20_000, 5, 8, 6, 2);

    [Fact]
    public void Batches_come_close_to_Lloyd()
    {
        var start = Table(Rows[..8]);
        var fit = KMeans.Fit(Table(Rows), 8, From(Refinement.MiniBatch, start));
        Assert.Equal(StopReason.NoImprovement, fit.StopReason);
        Assert.InRange(fit.Cost / KMeans.Fit(Table(Rows), 8, From(Refinement.Lloyd, start)).Cost, 1, 1.005);
        Assert.Equal(fit.Labels, fit.Model.Predict(Table(Rows)));
    }

    [Fact]
    public void A_few_heavy_rows_are_not_missed()
    {
        var data = Table(Rows).WithWeights(Rows.Select((_, i) => i < 20 ? 1e5 : 1).ToArray());
        Assert.InRange(
            KMeans.Fit(data, 30, new() { Refinement = Refinement.MiniBatch }).Cost
                / KMeans.Fit(data, 30, new() { Refinement = Refinement.Lloyd }).Cost,
            0.9,
            1.25
        );
    }

    [Fact]
    public void A_centre_is_the_mean_of_all_rows_that_it_was_given()
    {
        var stream = new MiniBatchKMeans(2, new() { InitialCenters = Column(0, 10) });
        Assert.Equal(1 + 4 + 1, stream.Update(Column(1, 2, 9)));
        var early = stream.Model!;
        stream.Update(Column(3, 12).WithWeights(new double[] { 2, 1 }));
        Assert.Equal([2.25, 10.5], stream.Model!.Centers.ToArray());
        Assert.Equal([1.5, 9], early.Centers.ToArray());
    }

    [Fact]
    public void A_saved_stream_goes_on_as_if_it_had_not_stopped()
    {
        var options = new KMeansOptions { Metric = Metric.Cosine, Scaling = Scaling.ZScore };
        MiniBatchKMeans unbroken = new(8, options);
        MiniBatchKMeans broken = new(8, options);
        foreach (double[][] batch in Rows.Chunk(2500))
        {
            Assert.Equal(unbroken.Update(Table(batch)), broken.Update(Table(batch)));
            using var bytes = new MemoryStream();
            broken.Save(bytes);
            bytes.Position = 0;
            broken = MiniBatchKMeans.Load(bytes);
        }
        Assert.Equal(unbroken.Model!.Centers.ToArray(), broken.Model!.Centers.ToArray());
    }

    [Fact]
    public void A_refused_batch_changes_nothing()
    {
        var stream = new MiniBatchKMeans(2);
        Assert.Contains(
            "only 1 distinct",
            Assert.Throws<InvalidInputException>(() => stream.Update(Column(1, 1, 1))).Message
        );
        Assert.Null(stream.Model);
        stream.Update(Column(0, 1, 8, 9));
        var model = stream.Model;
        Assert.Throws<InvalidInputException>(() => stream.Update(Column(1, double.NaN)));
        Assert.Throws<InvalidInputException>(() => stream.Update(Table([1, 2])));
        Assert.Same(model, stream.Model);
    }
}
