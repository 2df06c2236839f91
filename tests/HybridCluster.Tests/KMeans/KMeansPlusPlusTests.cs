using HybridCluster.Api;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Seedings;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public sealed class KMeansPlusPlusTests
{
    // With 400 rows all judge the candidates. With 20000 a sample does, and the draws come from old distances.
    [Theory]
    [InlineData(400, 300, 0.02)]
    [InlineData(20_000, 30, 0.04)]
    public void The_seeds_cost_what_those_of_the_textbook_loop_do(int count, int runs, double tolerance)
    {
        const int K = 16;
        double[][] rows = Blobs(count, 6, 40, 2, 1);
        using var context = Open(Table(rows), null, null);
        double ours = Enumerable
            .Range(0, runs)
            .Average(run => Cost(rows, KMeansPlusPlus.Seed(context.Problem, K, new Rng((ulong)run))));
        double textbook = Enumerable.Range(0, runs).Average(run => TextbookCost(rows, K, new Random(run)));
        Assert.Equal(1, ours / textbook, tolerance);
    }

    [Fact]
    public void A_sample_of_judges_misses_no_far_row()
    {
        double[][] far = [.. Enumerable.Range(1, 200).Select(i => new[] { 1e5 * i, 1e5 * (i % 7) })];
        double[][] rows = [.. Blobs(60_000, 2, 5, 3, 2), .. far];
        using var context = Open(Table(rows), null, null);
        var seeds = KMeansPlusPlus.Seed(context.Problem, 600, new Rng(3));
        Assert.Equal(600, seeds.Values.Chunk(2).Select(seed => (seed[0], seed[1])).Distinct().Count());
        Assert.Equal(0, Cost(far, seeds));
    }

    [Fact]
    public void Neither_the_filter_nor_the_ranks_change_a_seed()
    {
        double[][] rows = Blobs(12_000, 32, 50, 1, 3);
        double[] Seeds(double[][] own, Tuning? tuning, Rank? rank)
        {
            using var context = Open(Table(own), tuning, rank);
            return KMeansPlusPlus.Seed(context.Problem, 40, new Rng(1)).Values;
        }

        double[] expected = Seeds(rows, null, null);
        foreach (var kind in Enum.GetValues<ProductKind>())
            Assert.Equal(expected, Seeds(rows, new() { Product = kind }, null));
        int[] cuts = [0, 10, 5000, rows.Length];
        Assert.All(Rank.Run(3, rank => Seeds(rows[cuts[rank.Number]..cuts[rank.Number + 1]], null, rank)), seeds =>
            Assert.Equal(expected, seeds)
        );
    }

    private static CallContext Open(Dataset data, Tuning? tuning, Rank? rank) =>
        CallContext.ToFit(data, Metric.Euclidean, Scaling.None, new(2, rank, tuning, default));

    private static double Cost(double[][] rows, Centers seeds) =>
        rows.Sum(row => Enumerable.Range(0, seeds.Count).Min(j => Naive.SquaredDistance(row, seeds[j])));

    private static double TextbookCost(double[][] rows, int k, Random random)
    {
        double[] first = rows[random.Next(rows.Length)];
        double[] nearest = [.. rows.Select(row => Naive.SquaredDistance(row, first))];
        for (int seeds = 1; seeds < k; seeds++)
            nearest = Enumerable.Range(0, 2 + (int)Math.Log(k)).Select(_ => Try(nearest)).MinBy(tried => tried.Sum())!;
        return nearest.Sum();

        double[] Try(double[] before)
        {
            double target = random.NextDouble() * before.Sum();
            int drawn = 0;
            for (; target > before[drawn]; drawn++)
                target -= before[drawn];
            return [.. rows.Select((row, i) => Math.Min(before[i], Naive.SquaredDistance(row, rows[drawn])))];
        }
    }
}
