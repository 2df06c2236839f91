using HybridCluster.Api;
using HybridCluster.Divisive;
using HybridCluster.Kernels;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>What holds of every tree, whatever its parts.</summary>
public class TreeTests
{
    private static readonly DivisiveOptions[] Methods =
    [
        DivisiveOptions.Pddp,
        DivisiveOptions.DePddp,
        DivisiveOptions.Bisecting,
        DivisiveOptions.BikmR,
        DivisiveOptions.BikmRA,
        new()
        {
            Start = SplitStart.KMeansPlusPlus,
            Trials = 3,
            Hartigan = true,
            Choice = LeafChoice.LargestCovariance,
        },
        new()
        {
            Split = SplitRule.RandomDensity,
            Choice = LeafChoice.MostMultimodal,
            Stop = SplitStop.RandomDirectionsRetried,
        },
    ];

    [Fact]
    public void Every_combination_of_parts_gives_a_consistent_tree()
    {
        double[][] rows = Blobs(90, 3, 5, 8, 1);
        double[] weights = [.. rows.Select((_, i) => i % 4 * 0.5)];
        var data = Table(rows).WithWeights(weights);
        var combinations =
            from choice in Enum.GetValues<LeafChoice>()
            from split in Enum.GetValues<SplitRule>()
            from start in split == SplitRule.TwoMeans ? Enum.GetValues<SplitStart>() : [SplitStart.Principal]
            from stop in Enum.GetValues<SplitStop>()
            select new DivisiveOptions
            {
                Choice = choice,
                Split = split,
                Start = start,
                Stop = stop,
                K = 7,
                Directions = 8,
            };
        foreach (var options in combinations)
        {
            var tree = DivisiveClustering.Fit(data, options);
            Assert.InRange(tree.Model.K, options.Stop == SplitStop.Limits ? 7 : 2, 7);
            Assert.Equal(tree.Labels, tree.Model.Predict(data));
            Assert.Equal(
                rows.Select((row, i) => weights[i] * Naive.SquaredDistance(row, tree.Model.Center(tree.Labels[i])))
                    .Sum(),
                tree.Cost,
                1e-8
            );
            Assert.Equal(1, tree.Splits.Sum(split => split.Share) + tree.Cost / tree.Splits[0].Cost, 1e-13);
        }
    }

    [Fact]
    public void Threads_and_bounds_change_no_bit()
    {
        foreach (var data in new[] { Singles(Blobs(1500, 6, 9, 3, 2)), Singles(Blobs(4000, 140, 9, 0.3, 3)) })
        {
            foreach (
                var method in Methods.Where(method =>
                    data.Columns < 10 || method.Stop is SplitStop.Limits or SplitStop.NoMinimum && !method.Hartigan
                )
            )
            {
                var one = DivisiveClustering.Fit(
                    data,
                    method with
                    {
                        K = 12,
                        Threads = 1,
                        Tuning = new() { Bounds = false, InstructionSet = Tunings.InstructionSets[0] },
                    }
                );
                var many = DivisiveClustering.Fit(
                    data,
                    method with
                    {
                        K = 12,
                        Threads = 3,
                        Tuning = new() { EagerThreads = true },
                    }
                );
                Assert.Equal(one.Labels, many.Labels);
                Assert.Equal(one.Model.Centers.ToArray(), many.Model.Centers.ToArray());
                Assert.Equal((one.Cost, one.Iterations), (many.Cost, many.Iterations));
            }
        }
    }

    [Fact]
    public void Sparse_rows_floats_and_weights_equal_dense_copies()
    {
        double[][] rows = Map(Blobs(160, 40, 5, 3, 4), value => Math.Max(Math.Round(value) - 1, 0));
        int[] copied = [.. Enumerable.Range(0, rows.Length).SelectMany(i => Enumerable.Repeat(i, i % 3))];
        foreach (var method in Methods[..5].Select(method => method with { K = 8 }))
        {
            int[] labels = DivisiveClustering.Fit(Table(rows), method).Labels;
            foreach (var data in new[] { Singles(rows), Sparse(rows), Sparse(rows, keepZeros: true, reversed: true) })
                Assert.Equal(labels, DivisiveClustering.Fit(data, method).Labels);
            var weighted = DivisiveClustering.Fit(
                Sparse(rows).WithWeights(rows.Select((_, i) => i % 3.0).ToArray()),
                method
            );
            Assert.Equal(
                DivisiveClustering.Fit(Table([.. copied.Select(i => rows[i])]), method).Labels,
                copied.Select(i => weighted.Labels[i])
            );
        }
    }

    [Fact]
    public void A_split_by_two_means_is_Lloyds_and_trials_and_Hartigan_improve_it()
    {
        double[][] rows = Blobs(600, 20, 1, 0, 5);
        var start = DivisiveClustering.Fit(Table(rows), DivisiveOptions.Pddp with { K = 2 });
        var lloyd = DivisiveClustering.Fit(Table(rows), new() { K = 2 });
        var (labels, iterations) = Naive.Lloyd(rows, Naive.CentersOf(start.Model));
        Assert.Equal(labels, lloyd.Labels);
        Assert.Equal(iterations + 1, lloyd.Iterations);
        Assert.True(DivisiveClustering.Fit(Table(rows), new() { K = 2, Hartigan = true }).Cost < lloyd.Cost);
        var mirrored = new DivisiveOptions { K = 2, Start = SplitStart.MirroredRow };
        Assert.True(
            DivisiveClustering.Fit(Table(rows), mirrored with { Trials = 20 }).Cost
                < DivisiveClustering.Fit(Table(rows), mirrored).Cost
        );

        var early = DivisiveClustering.Fit(Table(rows), new() { K = 2, MaxIterations = 2 });
        Assert.Equal((false, 2), (early.Converged, early.Iterations));
        Assert.Contains("iteration limit", Assert.Single(early.Notices), StringComparison.Ordinal);
        Assert.Equal(early.Labels, early.Model.Predict(Table(rows)));
    }

    [Theory]
    [InlineData(LeafChoice.LargestSize, 0)]
    [InlineData(LeafChoice.LargestCost, 1)]
    [InlineData(LeafChoice.LargestMeanCost, 2)]
    [InlineData(LeafChoice.LargestCovariance, 3)]
    [InlineData(LeafChoice.LargestGain, 4)]
    public void Each_choice_picks_its_own_leaf(LeafChoice choice, int expected)
    {
        // Crosses with arms of a and b have a mean squared error of (a^2 + b^2) / 2, and a covariance of diag(a^2, b^2)
        // / 2.
        (int Copies, double A, double B)[] crosses =
        [
            (50, 0.1, 0.1),
            (20, 3, 2.9),
            (1, 8, 7.9),
            (1, 10, 0),
            (10, 5.5, 0),
        ];
        double[][] rows =
        [
            .. crosses.SelectMany(
                (cross, j) =>
                    Enumerable
                        .Range(0, 4 * cross.Copies)
                        .Select(i =>
                            new[]
                            {
                                1e3 * j + (i % 4 < 2 ? cross.A : 0) * (i % 2 * 2 - 1),
                                (i % 4 < 2 ? 0 : cross.B) * (i % 2 * 2 - 1),
                            }
                        )
            ),
        ];
        int[] groups = [.. rows.Select(row => (int)Math.Round(row[0] / 1e3))];
        using var context = CallContext.ToFit(Table(rows), Metric.Euclidean, Scaling.None, default);
        var tree = new TreeBuilder(context.Problem, TreeSettings.Pddp with { Choice = choice, K = 6 }, groups, 5);
        tree.Grow();
        Assert.Equal(expected, groups[Array.IndexOf(tree.Labels(), 5)]);
    }

    [Fact]
    public void A_cut_is_the_tree_that_stopped_there()
    {
        var data = Table(Blobs(300, 4, 6, 3, 6));
        var options = new DivisiveOptions { K = 12, Scaling = Scaling.ZScore };
        var tree = DivisiveClustering.Fit(data, options);
        for (int k = 1; k <= 12; k++)
        {
            DivisiveResult cut = tree.Cut(k);
            DivisiveResult grown = DivisiveClustering.Fit(data, options with { K = k });
            Assert.Equal(grown.Labels, cut.Labels);
            Assert.Equal(grown.Labels, cut.Model.Predict(data));
            Assert.Equal(grown.Sizes, cut.Sizes);
            Assert.Equal(grown.ClusterCosts, cut.ClusterCosts);
            Assert.Equal(grown.Model.Centers.ToArray(), cut.Model.Centers.ToArray(), (a, b) => Math.Abs(a - b) < 1e-13);
        }
        Assert.Equal(tree.Labels, RowsOf(data).Select(row => tree.Model.Predict(row)));
        Assert.Contains(
            "1 to 12",
            Assert.Throws<InvalidInputException>(() => tree.Cut(13)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Base_vectors_are_orthonormal_and_loadings_are_their_products_with_the_data()
    {
        double[][] rows = Blobs(60, 3, 4, 5, 7);
        double[] weights = [.. rows.Select((_, i) => 0.5 + i % 3)];
        var tree = DivisiveClustering.Fit(Table(rows).WithWeights(weights), new() { K = 6 });
        for (int s = 0; s < 5; s++)
        {
            double[] weighted = [.. tree.BaseVector(s).Select((value, i) => value * weights[i])];
            double[] loadings = tree.Loadings(s);
            Assert.Equal(0, weighted.Sum(), 1e-13);
            for (int t = 0; t < 5; t++)
                Assert.Equal(s == t ? 1 : 0, DenseKernels.Dot(weighted, tree.BaseVector(t)), 1e-13);
            for (int c = 0; c < 3; c++)
                Assert.Equal(rows.Select((row, i) => row[c] * weighted[i]).Sum(), loadings[c], 1e-11);
            Assert.Equal(tree.Splits[s].Gain, DenseKernels.Dot(loadings, loadings), 1e-9);
        }
    }

    [Fact]
    public void The_linkage_undoes_the_splits_from_the_last()
    {
        var tree = DivisiveClustering.Fit(Column(0, 2, 100, 106), DivisiveOptions.Pddp with { K = 4 });
        Assert.Equal(
            new double[,]
            {
                { 0, 1, 2, 2 },
                { 2, 3, 20, 2 },
                { 4, 5, 10424, 4 },
            },
            tree.ToLinkage()
        );
        Assert.Empty(tree.Cut(1).ToLinkage());
    }
}
