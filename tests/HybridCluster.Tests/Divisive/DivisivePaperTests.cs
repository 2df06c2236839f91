using HybridCluster.Divisive;
using HybridCluster.Execution;
using HybridCluster.IO;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>The figures of Su and Dy, of Savaresi and Boley, and of Kovaleva and Mirkin.</summary>
public class DivisivePaperTests
{
    public static TheoryData<string> All => Solvers.All;

    [Theory]
    [InlineData("pendigits.csv", 10, 65261526.96, 50044260.83, 15)]
    [InlineData("segmentation.csv", 7, 16798456.72, 13881645.42, 14)]
    [InlineData("letter.csv", 26, 763520.21, 617846.47, 85)]
    public void PcaPart_gives_Su_and_Dys_figures(string file, int k, double leaves, double refined, int iterations)
    {
        var data = Shared(file);
        Assert.Equal(leaves, DivisiveClustering.Fit(data, DivisiveOptions.Pddp with { K = k }).Cost, 0.005);
        var fit = KMeans.Fit(data, k, new() { Seeding = Seeding.PcaPart, Refinement = Refinement.Lloyd });
        Assert.Equal(refined, fit.Cost, 0.005);
        Assert.Equal(iterations, fit.Iterations);
    }

    [Fact]
    public void PcaPart_fails_where_the_second_direction_separates_better()
    {
        // Two long bars side by side: the variance is 12 along them, of which a cut gains 9, and 10.3 across, nearly
        // all of which it gains.
        var rng = new Rng(1);
        var bars = Table([
            .. Enumerable
                .Range(0, 4000)
                .Select(i => new[] { 12 * rng.NextDouble(), 6.4 * (i % 2) + 0.2 * rng.NextGaussian() }),
        ]);
        var fit = KMeans.Fit(bars, 2, new() { Seeding = Seeding.PcaPart, Refinement = Refinement.Lloyd });
        var best = KMeans.Fit(bars, 2, From(Refinement.Lloyd, Table([6, 0], [6, 6.4])));
        Assert.InRange(Math.Abs(fit.Model.Center(0)[0] - fit.Model.Center(1)[0]), 5.8, 6.2);
        Assert.InRange(fit.Cost / best.Cost, 1.05, 1.15);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void DePddp_gives_Kovaleva_and_Mirkins_figures(string solver)
    {
        foreach (var (file, k, index) in new[] { ("s1.csv", 23, 0.9688), ("s4.csv", 31, 0.5693) })
        {
            var loaded = DataFile.Read(Prerequisite.SharedData(file), new ReadOptions { Truth = "class" });
            var tree = DivisiveClustering.Fit(
                loaded.Data,
                DivisiveOptions.DePddp with
                {
                    Algebra = Solvers.Get(solver),
                }
            );
            Assert.Equal(
                (k, index),
                (tree.Model.K, Math.Round(Scores.AdjustedRand(loaded.Truth!.Codes, tree.Labels), 4))
            );
        }
    }

    [Fact]
    public void The_split_base_vectors_are_those_of_Table_1()
    {
        var tree = DivisiveClustering.Fit(
            Column(0, 0, 10, 10, 40, 1000, 1000, 1000, 1005),
            DivisiveOptions.Pddp with
            {
                K = 5,
            }
        );
        double[][] table =
        [
            [0.298, 0.298, 0.298, 0.298, 0.298, -0.373, -0.373, -0.373, -0.373],
            [0.224, 0.224, 0.224, 0.224, -0.894, 0, 0, 0, 0],
            [0.5, 0.5, -0.5, -0.5, 0, 0, 0, 0, 0],
            [0, 0, 0, 0, 0, 0.289, 0.289, 0.289, -0.866],
        ];
        Assert.Equal(table, Map([.. Enumerable.Range(0, 4).Select(tree.BaseVector)], value => Math.Round(value, 3)));
    }

    [Fact]
    public void BikmRA_finds_separate_clusters_and_sees_none_in_a_mixed_cloud()
    {
        var apart = Synthetic.Intermix(15, 0.75);
        Assert.InRange(
            Scores.AdjustedRand(apart.Labels, DivisiveClustering.Fit(apart.Data, DivisiveOptions.BikmRA).Labels),
            0.97,
            1
        );
        Assert.Equal(1, DivisiveClustering.Fit(Synthetic.Intermix(25, 0.25).Data, DivisiveOptions.BikmRA).Model.K);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(0.9)]
    public void On_an_ellipse_a_Lloyd_step_multiplies_the_tangent_by_a_squared(double a)
    {
        var data = Synthetic.Ellipsoid(200_000, [a, 1]).Data;
        var means = Solvers.On("builtin", data, points =>
            Halves.Cut(points, Plane.ThroughMean(points, [Math.Sqrt(0.5), Math.Sqrt(0.5)]))!.Means
        );
        Assert.Equal(a * a, (means[1][0] - means[0][0]) / (means[1][1] - means[0][1]), 0.012);
        Assert.Equal(
            0,
            DivisiveClustering.Fit(data, DivisiveOptions.Pddp with { K = 2 }).Model.Nodes.Normals[0][0],
            0.03
        );
    }

    [Fact]
    public void Iterations_grow_as_the_ellipse_gets_rounder()
    {
        static double Iterations(double a) =>
            Enumerable
                .Range(0, 12)
                .Average(seed =>
                    DivisiveClustering
                        .Fit(
                            Synthetic.Ellipsoid(20000, [a, 1], seed).Data,
                            new()
                            {
                                K = 2,
                                Start = SplitStart.MirroredRow,
                                Seed = seed + 100,
                            }
                        )
                        .Iterations
                );

        // The time constant -1 / ln(a^2) grows 3.4 times; the steps of a finite sample end the slower run a little
        // early.
        Assert.InRange(Iterations(0.9) / Iterations(0.7), 1.8, 3.4);
    }
}
