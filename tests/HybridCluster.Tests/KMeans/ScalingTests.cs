using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class ScalingTests
{
    private static readonly double[][] Rows =
    [
        [0, 0.1, 10],
        [2, 0.1, 0],
        [4, 0.1, 50],
    ];

    [Theory]
    [InlineData(Scaling.ZScore, 6)]
    [InlineData(Scaling.Range, 0.5 + 0.56)]
    public void Columns_are_scaled_and_centres_come_back_in_their_units(Scaling scaling, double cost)
    {
        foreach (var data in new[] { Table(Rows), Sparse(Rows) })
        {
            var fit = KMeans.Fit(data, 1, new() { Scaling = scaling });
            Assert.Equal(cost, fit.Cost, 1e-12);
            Assert.Equal([2, 0.1, 20], fit.Model.Centers.ToArray(), (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Fact]
    public void Rows_are_scaled_to_one()
    {
        Assert.Equal(
            [0.25, -0.75],
            KMeans.Fit(Table([1, -3]), 1, new() { Scaling = Scaling.L1 }).Model.Centers.ToArray()
        );
        Assert.Equal(
            [0.6, 0.8],
            KMeans.Fit(Table([3e-200, 4e-200]), 1, new() { Scaling = Scaling.L2 }).Model.Centers.ToArray(),
            (a, b) => Math.Abs(a - b) < 1e-15
        );
    }

    [Fact]
    public void TfIdf_is_the_default_weighting_of_scikit_learn()
    {
        double[][] counts =
        [
            [3, 0, 1],
            [2, 0, 0],
            [3, 0, 0],
            [4, 0, 0],
            [3, 2, 0],
            [3, 0, 2],
        ];
        var fit = KMeans.Fit(Sparse(counts), 4, new() { Scaling = Scaling.TfIdf });
        Assert.Equal([0.85151335, 0, 0.52433293], fit.Model.Center(fit.Labels[0]).ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-8
        );
    }

    [Theory]
    [InlineData(Scaling.ZScore)]
    [InlineData(Scaling.Range)]
    [InlineData(Scaling.L1)]
    [InlineData(Scaling.TfIdf)]
    public void The_model_scales_new_rows_as_it_did_the_old(Scaling scaling)
    {
        double[][] rows = Map(Blobs(200, 4, 5, 2, 1), value => Math.Max(value, -0.5) + 0.5);
        var fit = KMeans.Fit(Table(rows), 5, new() { Scaling = scaling });
        Assert.Equal(fit.Labels[..20], fit.Model.Predict(Sparse(rows[..20])));
        Assert.Equal(fit.Labels, rows.Select(row => fit.Model.Predict(row)));
        Assert.Equal(
            fit.Labels,
            KMeans.Fit(Table(rows), 5, new() { WarmStart = fit.Model, Refinement = Refinement.Lloyd }).Labels
        );
    }

    [Fact]
    public void Predicting_one_row_allocates_nothing()
    {
        var model = KMeans.Fit(Table(Rows), 2, new() { Scaling = Scaling.ZScore }).Model;
        model.Predict(Rows[0]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.Predict(Rows[1]);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData(Scaling.ZScore, 0.3, 4)]
    [InlineData(Scaling.ZScore, 3e30, 4)]
    [InlineData(Scaling.Range, 0.3, 1)]
    public void A_column_that_varies_by_rounding_alone_counts_as_constant(
        Scaling scaling,
        double value,
        double costOfOne
    )
    {
        double Cost(double other) =>
            KMeans.Fit(Dataset.Dense([0, value, 0, other, 1, value, 1, other], 2), 1, new() { Scaling = scaling }).Cost;
        Assert.Equal(costOfOne, Cost(Math.BitIncrement(value)), 1e-12);
        Assert.Equal(2 * costOfOne, Cost(value * (1 + 1e-12)), 1e-3);

        float[] floats = [0, (float)value, 0, MathF.BitIncrement((float)value), 1, (float)value, 1, (float)value];
        Assert.Equal(costOfOne, KMeans.Fit(Dataset.Dense(floats, 2), 1, new() { Scaling = scaling }).Cost, 1e-9);
    }

    [Fact]
    public void Rows_of_zeros_get_a_notice_under_the_cosine_metric()
    {
        var data = Dataset.Dense([3.0, 4, 0, 0, 0, 3, 0, 0], 2);
        Assert.Contains(
            "2 rows are all zeros",
            Assert.Single(KMeans.Fit(data, 1, new() { Metric = Metric.Cosine }).Notices)
        );
        Assert.Empty(KMeans.Fit(data, 1).Notices);
    }
}
