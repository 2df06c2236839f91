using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class PostprocessingTests
{
    private static readonly Dataset Groups = Column(0, 1, 10, 11, 100, 101, 102, 103);

    private static KMeansModel Model(params double[] centers) =>
        KMeans.Fit(Groups, centers.Length, From(Refinement.Lloyd, Column(centers))).Model;

    [Fact]
    public void Split_takes_the_cluster_of_greatest_cost_or_the_one_named()
    {
        Assert.Equal([0.5, 10.5, 101.5], KMeans.Split(Groups, Model(5, 100)).Model.Centers.ToArray().Order());
        Assert.Equal(
            [5.5, 100.5, 102.5],
            KMeans.Split(Groups, Model(5, 100), cluster: 1).Model.Centers.ToArray().Order()
        );
    }

    [Fact]
    public void Introduce_adds_a_centre_at_the_farthest_row() =>
        Assert.Equal([10.5, 101.5, 0.5], KMeans.Introduce(Groups, Model(5, 100)).Model.Centers.ToArray());

    [Fact]
    public void Disperse_takes_the_centre_least_missed_or_the_one_named()
    {
        Assert.Equal([0.5, 10.5, 101.5], KMeans.Disperse(Groups, Model(0, 10, 100, 103)).Model.Centers.ToArray());
        Assert.Equal(
            [5.5, 100.5, 102.5],
            KMeans.Disperse(Groups, Model(0, 10, 100, 103), cluster: 0).Model.Centers.ToArray()
        );
    }

    [Fact]
    public void Merge_joins_the_clusters_whose_union_costs_least()
    {
        var many = Model(0, 1, 10, 11, 100, 101, 102, 103);
        Assert.Equal([0.5, 10.5, 101.5], KMeans.Merge(Groups, many, 3).Model.Centers.ToArray());
        Assert.Equal([5.5, 101.5], KMeans.Merge(Groups, many, 2).Model.Centers.ToArray());
    }

    [Fact]
    public void Steps_that_cannot_be_made_are_refused()
    {
        var all = Model(0, 1, 10, 11, 100, 101, 102, 103);
        Assert.Contains(
            "cannot be split",
            Assert.Throws<InvalidInputException>(() => KMeans.Split(Groups, all)).Message
        );
        Assert.Contains(
            "already lies on one",
            Assert.Throws<InvalidInputException>(() => KMeans.Introduce(Groups, all)).Message
        );
        Assert.Contains(
            "one cluster",
            Assert.Throws<InvalidInputException>(() => KMeans.Disperse(Groups, Model(3))).Message
        );
        Assert.Contains(
            "no cluster 8",
            Assert.Throws<InvalidInputException>(() => KMeans.Disperse(Groups, all, 8)).Message
        );
        Assert.Contains(
            "no checkpoint",
            Assert.Throws<InvalidInputException>(() => KMeans.Merge(Groups, all, 2, new() { Checkpoint = "x" })).Message
        );
        Assert.Contains(
            "between 1 and 8",
            Assert.Throws<InvalidInputException>(() => KMeans.Merge(Groups, all, 9)).Message
        );
    }

    [Fact]
    public void Many_clusters_are_all_found_among_outliers()
    {
        var rng = new Rng(1);
        double[][] clean =
        [
            .. Enumerable
                .Range(0, 2450)
                .Select(i => new[] { i % 7 * 20 + rng.NextGaussian(), i / 7 % 7 * 20 + rng.NextGaussian() }),
        ];
        var data = Table([.. clean, .. Blobs(50, 2, 50, 3000, 2)]);
        double best = KMeans.Fit(Table(clean), 49).Cost;
        for (int seed = 0; seed < 4; seed++)
            Assert.Equal(best, KMeans.Fit(data, 49, new() { OutlierShare = 0.02, Seed = seed }).Cost, 1e-6);
        Assert.Equal(49, KMeans.Fit(data, new() { OutlierShare = 0.02 }).Model.K);
    }

    [Theory]
    [InlineData(Refinement.Auto)]
    [InlineData(Refinement.Lloyd)]
    [InlineData(Refinement.Medoids)]
    public void Outliers_get_no_centre_and_are_set_aside(Refinement refinement)
    {
        double[][] clean = Blobs(196, 2, 4, 20, 3);
        var data = Table([.. clean, [5000, 0], [-7000, 100], [0, 9000], [4000, 4000]]);
        var fit = KMeans.Fit(data, 4, new() { OutlierShare = 0.02, Refinement = refinement });
        Assert.Equal([196, 197, 198, 199], fit.Labels.Index().Where(row => row.Item < 0).Select(row => row.Index));
        Assert.Equal([49, 49, 49, 49], fit.Sizes);
        Assert.Equal(KMeans.Fit(Table(clean), 4, new() { Refinement = refinement }).Cost, fit.Cost, 1e-9);
        Assert.Equal(fit.Labels, fit.Model.Predict(data));
    }
}
