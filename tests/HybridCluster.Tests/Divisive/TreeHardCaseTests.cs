using HybridCluster.Data;
using HybridCluster.Divisive;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Limits, degenerate data and refusals.</summary>
public class TreeHardCaseTests
{
    public static TheoryData<SplitRule, SplitStart> Splits =>
        [
            .. Enum.GetValues<SplitRule>().Select(split => (split, SplitStart.Principal)),
            .. Enum.GetValues<SplitStart>().Skip(1).Select(start => (SplitRule.TwoMeans, start)),
        ];

    [Theory]
    [MemberData(nameof(Splits))]
    public void A_leaf_that_cannot_split_is_passed_over(SplitRule split, SplitStart start)
    {
        var data = Column(0, 0, 0, 0, 0, 0, 100, 101);
        var options = new DivisiveOptions
        {
            Choice = LeafChoice.LargestSize,
            Split = split,
            Start = start,
            K = 3,
        };
        DivisiveResult three = DivisiveClustering.Fit(data, options);
        DivisiveResult four = DivisiveClustering.Fit(data, options with { K = 4 });
        Assert.Equal([0, 100, 101], three.Model.Centers.ToArray().Order());
        Assert.Empty(three.Notices);
        Assert.Equal(three.Labels, four.Labels);
        Assert.Contains(
            "3 clusters, not 4: the data have no more distinct rows",
            Assert.Single(four.Notices),
            StringComparison.Ordinal
        );
        var same = DivisiveClustering.Fit(Table([.1, .3], [.1, .3], [.1, .3]), options);
        Assert.Equal((1, 0.0), (same.Model.K, same.Cost));
    }

    [Theory]
    [MemberData(nameof(Splits))]
    public void Distinct_rows_can_always_be_parted(SplitRule split, SplitStart start)
    {
        double[][] neighbors = [.. Enumerable.Range(0, 9).Select(i => new[] { 1e16 + i % 3 * 2, -1e16 + i / 3 * 2 })];
        double[][] grid = [.. Enumerable.Range(0, 9).Select(i => new[] { i % 3, i / 3 * 1.0 })];
        double[] skewed = [.. Enumerable.Range(0, 9).Select(i => Math.Pow(1e30, i - 4))];
        foreach (
            var data in new[]
            {
                Table(neighbors),
                Sparse(neighbors),
                Table(Map(grid, x => x * 1e150)),
                Table(Map(grid, x => x * 1e-150)),
                Table(grid).WithWeights(skewed),
            }
        )
        {
            var tree = DivisiveClustering.Fit(
                data,
                new()
                {
                    Split = split,
                    Start = start,
                    K = 9,
                }
            );
            Assert.Equal((9, 0.0), (tree.Model.K, tree.Cost));
            Assert.Equal(tree.Labels, tree.Model.Predict(data));
        }
    }

    [Fact]
    public void Floats_far_from_zero_and_a_square_split_well()
    {
        float[] values = [40000, 40001, 40004, 40005];
        double[][] square =
        [
            [0, 0],
            [0, .1],
            [.1, 0],
            [.1, .1],
        ];
        foreach (
            var method in new[]
            {
                DivisiveOptions.Pddp with
                {
                    K = 2,
                },
                new() { K = 2 },
            }
        )
        {
            foreach (
                var data in new[] { Dataset.Dense(values, 1), Dataset.Sparse(values, [0, 0, 0, 0], [0, 1, 2, 3, 4], 1) }
            )
                Assert.Equal(1, DivisiveClustering.Fit(data, method).Cost);
            Assert.Equal(0.01, DivisiveClustering.Fit(Table(square), method).Cost, 1e-15);
            Assert.Equal(
                DivisiveClustering.Fit(Table(square), method).Labels,
                DivisiveClustering.Fit(Sparse(square), method).Labels
            );
        }
    }

    [Fact]
    public void A_lopsided_tree_needs_no_deep_stack()
    {
        var data = Column([.. Enumerable.Range(-80, 160).Select(i => Math.Pow(70, i))]);
        int[] chain = [.. Enumerable.Range(0, 200_000).SelectMany(s => new[] { ~s, s < 199_999 ? s + 1 : ~200_000 })];
        double[] ones = [.. Enumerable.Repeat(1.0, 200_001)];
        double[] places = [.. Enumerable.Range(0, 200_001).Select(i => (double)i)];
        var tree = DivisiveClustering.Fit(data, new() { K = 160 });
        Assert.Equal(Enumerable.Range(0, 160), tree.Labels);

        var nodes = new TreeNodes(
            chain,
            [.. ones[1..].Select(one => new[] { one })],
            places[..^1],
            ones[1..],
            ones[1..],
            ones
        );
        var deep = new TreeModel(tree.Model.Preprocessing, new Centers(places, 1), nodes);
        Assert.Equal(
            (200_000, 149_999, 200_001),
            (deep.Predict([1e9]), deep.Cut(150_000).Predict([1e9]), (int)deep.ToLinkage()[199_999, 3])
        );
        Assert.Throws<InvalidInputException>(() =>
            new TreeModel(
                tree.Model.Preprocessing,
                new Centers(places, 1),
                nodes with
                {
                    Children = [0, .. chain[1..]],
                }
            )
        );
    }

    [Fact]
    public void The_limits_hold()
    {
        var data = Table(Blobs(500, 2, 7, 9, 1));
        Assert.Equal(8, DivisiveClustering.Fit(data, new() { MaxDepth = 3 }).Model.K);
        Assert.Equal(1, DivisiveClustering.Fit(data, new() { MaxDepth = 0 }).Model.K);
        foreach (var method in new[] { DivisiveOptions.Bisecting, DivisiveOptions.DePddp })
            Assert.InRange(DivisiveClustering.Fit(data, method with { MinSize = 30 }).Sizes.Min(), 30, 72);
        Assert.Contains("no minimum", Assert.Single(DivisiveClustering.Fit(data).Notices), StringComparison.Ordinal);
        Assert.Contains(
            "stopping rule",
            Assert.Single(DivisiveClustering.Fit(data, DivisiveOptions.DePddp with { K = 400 }).Notices),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Bad_options_are_refused_by_name()
    {
        static void Refused(string what, DivisiveOptions options) =>
            Assert.Contains(
                what,
                Assert.Throws<InvalidInputException>(() => DivisiveClustering.Fit(Column(1, 2, 3), options)).Message,
                StringComparison.Ordinal
            );
        Refused("k is 4, but the data have only 3 rows", new() { K = 4 });
        Refused("k is 0", new() { K = 0 });
        Refused("least size is 0", new() { MinSize = 0 });
        Refused("multimodal share is NaN", new() { MultimodalShare = double.NaN });
        Refused("only to splits by 2-means", DivisiveOptions.Pddp with { Trials = 2 });
        Assert.Contains(
            "not by cosine",
            Assert.Throws<InvalidInputException>(() => DivisiveClustering.RequireEuclidean(Metric.Cosine)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Progress_follows_the_splits_and_can_cancel()
    {
        using var source = new CancellationTokenSource();
        var data = Table(Blobs(200, 2, 7, 9, 1));
        var seen = new List<double>();
        var progress = new Listener(statistics =>
        {
            seen.Add(statistics.Cost);
            if (statistics.Iteration == 3)
                source.Cancel();
        });
        Assert.Throws<OperationCanceledException>(() =>
            DivisiveClustering.Fit(data, new() { K = 50, Progress = progress }, source.Token)
        );
        Assert.Equal(3, seen.Count);
        Assert.Equal(DivisiveClustering.Fit(data, new() { K = 4 }).Cost, seen[2], 1e-9);
    }

    private sealed class Listener(Action<IterationStatistics> report) : IProgress<IterationStatistics>
    {
        public void Report(IterationStatistics value) => report(value);
    }
}
