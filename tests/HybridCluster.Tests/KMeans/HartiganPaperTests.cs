using HybridCluster.IO;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>
/// The figures of Slonim, Aharoni and Crammer, "Hartigan's K-Means Versus Lloyd's K-Means". Their D is the cost over
/// twice the rows.
/// </summary>
public class HartiganPaperTests
{
    [Fact]
    public void Hartigan_leaves_the_Lloyd_minimum_of_corollary_5_2()
    {
        var data = Column(-5, 0, 0, 0, 0, 0, 1);
        var start = Column(-5 / 6.0, 1);
        Assert.Equal(1.4881, KMeans.Fit(data, 2, From(Refinement.Lloyd, start)).Cost / 14, 4);
        var listener = new Listener();
        Assert.Equal(
            0.0595,
            KMeans.Fit(data, 2, From(Refinement.Hartigan, start) with { Progress = listener }).Cost / 14,
            4
        );
        Assert.Equal(1.2857, Scores.ClusterCosts(data, [1, 0, 0, 0, 0, 0, 1]).Sum() / 14, 4);
        Assert.Equal(
            listener.History.Select(step => step.Cost).OrderDescending(),
            listener.History.Select(step => step.Cost)
        );
    }

    // Among 4000 noise columns a row now and then lies nearer to the other group, and moving it is cheaper than
    // the truth. With only 40 rows, a single run can also stop at a worse minimum, and a plain NumPy Hartigan is exact
    // in 53% of sets.
    [Theory]
    [InlineData(40, 1000, 20, 20)]
    [InlineData(100, 2000, 20, 20)]
    [InlineData(200, 4000, 19, 20)]
    [InlineData(40, 4000, 11, 19)]
    public void Among_noise_columns_Lloyd_cannot_move_and_Hartigan_finds_the_truth(
        int rows,
        int columns,
        int exact,
        int asCheap
    )
    {
        var runs = Enumerable
            .Range(0, 20)
            .Select(seed =>
            {
                var sample = Synthetic.NoisyPair(rows, columns, seed: seed);
                var options = new KMeansOptions { Seeding = Seeding.RandomPartition, Seed = seed };
                Assert.Equal(1, KMeans.Fit(sample.Data, 2, options with { Refinement = Refinement.Lloyd }).Iterations);
                var fit = KMeans.Fit(sample.Data, 2, options with { Refinement = Refinement.Hartigan });
                double truth = Scores.ClusterCosts(sample.Data, sample.Labels).Sum() * (1 + 1e-12);
                Assert.True(
                    rows > 100 || KMeans.Fit(sample.Data, 2).Cost <= truth,
                    "The default must do as well as the truth."
                );
                return (Exact: Scores.AdjustedRand(sample.Labels, fit.Labels) == 1, AsCheap: fit.Cost <= truth);
            })
            .ToArray();
        Assert.Equal((exact, asCheap), (runs.Count(run => run.Exact), runs.Count(run => run.AsCheap)));
    }

    [Theory]
    [InlineData(Refinement.Lloyd, 0.0114, 0.72)]
    [InlineData(Refinement.Hartigan, 0.0104, 0.77)]
    public void Faces_from_random_partitions(Refinement refinement, double distortion, double information)
    {
        var faces = Shared("faces.npy");
        int[] people = DataFile.ReadLabels(Prerequisite.SharedData("faces.labels")).Codes;
        var fits = Enumerable
            .Range(0, 10)
            .Select(seed =>
                KMeans.Fit(
                    faces,
                    40,
                    new()
                    {
                        Scaling = Scaling.L2,
                        Seeding = Seeding.RandomPartition,
                        Refinement = refinement,
                        Seed = seed,
                    }
                )
            )
            .ToArray();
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
        double Mean(Refinement refinement) =>
            Enumerable
                .Range(0, 20)
                .Average(seed =>
                    KMeans
                        .Fit(
                            text,
                            k,
                            new()
                            {
                                Scaling = Scaling.TfIdf,
                                Seeding = Seeding.RandomPartition,
                                Refinement = refinement,
                                Seed = seed,
                            }
                        )
                        .Cost
                );
        Assert.True(Mean(Refinement.Hartigan) < Math.Min(Mean(Refinement.Lloyd), Mean(Refinement.Online)));
    }

    [Fact]
    public void The_sequential_information_bottleneck_finds_topics_in_raw_counts()
    {
        var options = new KMeansOptions
        {
            Metric = Metric.KullbackLeibler,
            Scaling = Scaling.L1,
            Refinement = Refinement.Hartigan,
        };
        var fit = KMeans.Fit(Shared("k1b.mtx"), 6, options);
        Assert.True(fit.Converged);
        Assert.InRange(
            Scores.Purity(DataFile.ReadLabels(Prerequisite.SharedData("k1b.labels")).Codes, fit.Labels),
            0.8,
            1
        );
    }
}
