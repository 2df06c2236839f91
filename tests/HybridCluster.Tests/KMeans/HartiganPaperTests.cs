using HybridCluster.IO;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>The figures of Slonim, Aharoni and Crammer, "Hartigan's K-Means Versus Lloyd's K-Means". Their D is the cost over twice the rows.</summary>
public class HartiganPaperTests
{
    [Fact]
    public void Hartigan_leaves_the_Lloyd_minimum_of_corollary_5_2()
    {
        var data = Column(-5, 0, 0, 0, 0, 0, 1);
        var start = Column(-5 / 6.0, 1);
        Assert.Equal(1.4881, KMeans.Fit(data, 2, From(Refinement.Lloyd, start)).Cost / 14, 4);
        var listener = new Listener();
        Assert.Equal(0.0595, KMeans.Fit(data, 2, From(Refinement.Hartigan, start) with { Progress = listener }).Cost / 14, 4);
        Assert.Equal(1.2857, Scores.ClusterCosts(data, [1, 0, 0, 0, 0, 0, 1]).Sum() / 14, 4);
        Assert.Equal(listener.History.Select(step => step.Cost).OrderDescending(), listener.History.Select(step => step.Cost));
    }

    [Theory]
    [InlineData(40, 1000)]
    [InlineData(40, 4000)]
    [InlineData(100, 2000)]
    [InlineData(200, 4000)]
    public void Among_noise_columns_Lloyd_cannot_move_and_Hartigan_finds_the_truth(int rows, int columns)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var sample = Synthetic.NoisyPair(rows, columns, seed: seed);
            var options = new KMeansOptions { Seeding = Seeding.RandomPartition, Seed = seed };
            Assert.Equal(1, KMeans.Fit(sample.Data, 2, options with { Refinement = Refinement.Lloyd }).Iterations);
            AssertFindsTruth(sample, KMeans.Fit(sample.Data, 2, options with { Refinement = Refinement.Hartigan }));
            if (seed < 2)
                AssertFindsTruth(sample, KMeans.Fit(sample.Data, 2));
        }
    }

    [Theory]
    [InlineData(Refinement.Lloyd, 0.0114, 0.72)]
    [InlineData(Refinement.Hartigan, 0.0104, 0.77)]
    public void Faces_from_random_partitions(Refinement refinement, double distortion, double information)
    {
        var faces = Shared("faces.npy");
        int[] people = DataFile.ReadLabels(Prerequisite.SharedData("faces.labels")).Codes;
        var fits = Enumerable.Range(0, 10).Select(seed => KMeans.Fit(faces, 40, new() { Scaling = Scaling.L2, Seeding = Seeding.RandomPartition, Refinement = refinement, Seed = seed })).ToArray();
        Assert.Equal(distortion, fits.Average(fit => fit.Cost / 800), 0.00015);
        Assert.Equal(information, fits.Average(fit => Scores.NormalizedMutualInformation(people, fit.Labels)), 0.015);
    }

    [Theory]
    [InlineData("k1b", 6)]
    [InlineData("classic", 4)]
    [InlineData("re0", 13)]
    public void On_text_Hartigan_ends_lower_than_Lloyd(string name, int k)
    {
        var text = Shared($"{name}.mtx");
        double Mean(Refinement refinement) => Enumerable.Range(0, 20).Average(seed =>
            KMeans.Fit(text, k, new() { Scaling = Scaling.TfIdf, Seeding = Seeding.RandomPartition, Refinement = refinement, Seed = seed }).Cost);
        Assert.True(Mean(Refinement.Hartigan) < Math.Min(Mean(Refinement.Lloyd), Mean(Refinement.Online)));
    }

    [Fact]
    public void The_sequential_information_bottleneck_finds_topics_in_raw_counts()
    {
        var options = new KMeansOptions { Metric = Metric.KullbackLeibler, Scaling = Scaling.L1, Refinement = Refinement.Hartigan };
        var fit = KMeans.Fit(Shared("k1b.mtx"), 6, options);
        Assert.True(fit.Converged);
        Assert.InRange(Scores.Purity(DataFile.ReadLabels(Prerequisite.SharedData("k1b.labels")).Codes, fit.Labels), 0.8, 1);
    }

    // Among 4000 noise columns a row now and then lies nearer to the other group, and then the truth is not the cheapest partition.
    private static void AssertFindsTruth(SyntheticData sample, KMeansResult fit)
    {
        int wrong = fit.Labels.Zip(sample.Labels).Count(pair => pair.First != pair.Second);
        Assert.InRange(Math.Min(wrong, fit.Labels.Length - wrong), 0, 3);
        Assert.InRange(fit.Cost, 0, Scores.ClusterCosts(sample.Data, sample.Labels).Sum() * (1 + 1e-12));
    }
}
