using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class SizeLimitTests
{
    private static readonly Dataset Line = Column(0, 1, 2, 3, 4, 5, 6, 7, 8, 100);

    [Theory]
    [InlineData(Refinement.Auto)]
    [InlineData(Refinement.Lloyd)]
    [InlineData(Refinement.Hartigan)]
    public void A_far_row_takes_its_nearest_neighbours_with_it(Refinement method)
    {
        var fit = KMeans.Fit(Line, 2, new() { MinSize = 3, Refinement = method });
        Assert.Equal([7, 8, 9], Enumerable.Range(0, 10).Where(row => fit.Labels[row] == fit.Labels[9]));
        Assert.Equal(28 + 10113 - 115 * 115 / 3.0, fit.Cost, 1e-9);
        Assert.NotEqual(fit.Labels[8], fit.Model.Predict([8.0]));
    }

    [Fact]
    public void Limits_that_the_plain_fit_meets_change_nothing()
    {
        var data = Table(Blobs(300, 3, 5, 20, 1));
        Assert.Equal(KMeans.Fit(data, 5).Labels, KMeans.Fit(data, 5, new() { MinSize = 2, MaxSize = 100 }).Labels);
    }

    [Theory]
    [InlineData(Refinement.Auto)]
    [InlineData(Refinement.Lloyd)]
    [InlineData(Refinement.Medoids)]
    public void Equal_rows_are_parted_where_the_limits_need_it(Refinement method)
    {
        var data = Table([.. Enumerable.Range(0, 3000).Select(i => new double[] { i % 10 == 0 ? 1 : 0, 5 })]);
        var fit = KMeans.Fit(data, 10, new() { Balanced = true, Refinement = method });
        Assert.Equal(Enumerable.Repeat(300L, 10), fit.Sizes);
        Assert.Equal(0, fit.Cost);
        Assert.Distinct(fit.MedoidRows ?? []);
    }

    // The plain optimum gives the large group one centre and each of the small ones another.
    [Fact]
    public void Centres_go_where_the_rows_are()
    {
        var rng = new Rng(3);
        double[][] rows = new double[24_000][];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = [rng.NextGaussian() + (i % 12 < 8 ? 0 : 100 * (i % 12)), 5 * rng.NextGaussian() * (i % 12 / 8)];
        var fit = KMeans.Fit(Table(rows), 12, new() { Balanced = true });
        Assert.Equal(Enumerable.Repeat(2000L, 12), fit.Sizes);
        Assert.Equal(8, Enumerable.Range(0, 12).Count(j => Math.Abs(fit.Model.Center(j)[0]) < 3));
    }

    [Fact]
    public void A_draft_keeps_to_the_limits_and_promises_no_nearest_centre()
    {
        var fit = KMeans.Fit(Table(Blobs(2000, 2, 3, 10, 2)), 20, new() { Balanced = true, Effort = Effort.Draft });
        Assert.Equal(Enumerable.Repeat(100L, 20), fit.Sizes);
        Assert.Equal(StopReason.Draft, fit.StopReason);
        Assert.Contains("the size limits hold", Assert.Single(fit.Notices), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Refinement.Auto)]
    [InlineData(Refinement.Lloyd)]
    public void Repeated_rows_are_not_joined(Refinement method)
    {
        var options = new KMeansOptions
        {
            Balanced = true,
            Refinement = method,
            Tuning = new() { JoinRows = true },
        };
        Assert.Equal([3, 3], KMeans.Fit(Column(0, 0, 0, 0, 0, 9), 2, options).Sizes);
    }

    [Fact]
    public void Changes_and_sweeps_keep_to_the_limits()
    {
        var data = Table(Blobs(121, 2, 3, 10, 2));
        var options = new KMeansOptions { Balanced = true };
        var split = KMeans.Split(data, KMeans.Fit(data, 3).Model, null, options);
        Assert.Equal([30, 30, 30, 31], split.Sizes.Order());
        Assert.Equal(KMeans.Fit(data, 4, options).Cost, KMeans.Sweep(data, 4, 4, options)[0].Cost);
    }

    [Fact]
    public void Medoids_under_limits_are_rows()
    {
        double[][] rows = Blobs(90, 2, 2, 10, 5);
        var fit = KMeans.Fit(Table(rows), 3, new() { Balanced = true, Refinement = Refinement.Medoids });
        Assert.Equal([30, 30, 30], fit.Sizes);
        Assert.Equal(fit.MedoidRows!.SelectMany(row => rows[row]), fit.Model.Centers.ToArray());
    }

    [Fact]
    public void What_cannot_be_met_is_refused_with_the_arithmetic()
    {
        Refused("3 x 4 = 12 rows, but there are 10", () => KMeans.Fit(Line, 3, new() { MinSize = 4 }));
        Refused("3 x 3 = 9 rows, but there are 10", () => KMeans.Fit(Line, 3, new() { MaxSize = 3 }));
        Refused("5, is above the greatest, 4", () => KMeans.Fit(Line, 2, new() { MinSize = 5, MaxSize = 4 }));
        Refused("least size", () => KMeans.Fit(Line, 2, new() { MinSize = 0 }));
        Refused("Give k", () => KMeans.Fit(Line, new KMeansOptions { Balanced = true }));
        Refused("outlier", () => KMeans.Fit(Line, 2, new() { Balanced = true, OutlierShare = 0.1 }));
        Refused("all rows at once", () => new MiniBatchKMeans(2, new() { Balanced = true }));
        var weighted = Line.WithWeights(Enumerable.Repeat(2.0, 10).ToArray());
        Refused("weights", () => KMeans.Fit(weighted, 2, new() { Balanced = true }));
    }

    private static void Refused(string words, Func<object> call) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(call).Message, StringComparison.Ordinal);
}
