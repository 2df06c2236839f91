using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Seedings;

/// <summary>
/// A start for many centres at a fraction of a pass over them: about sqrt(k) groups, each cut into clusters in
/// proportion to its weight. The clusters come out about equally large.
/// </summary>
internal static class TwoLevels
{
    private const int RowsForEachGroup = 256;
    private const int CutIterations = 3;

    private static readonly StopRules GroupRules = new(MaxIterations: 6);

    /// <summary>There are fewer than k centres only if fewer rows have influence. Some may be equal.</summary>
    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        int wanted = (int)Math.Sqrt(k);
        var sample = UniformSample.Share(problem, (long)RowsForEachGroup * wanted, rng);
        var groups = Lloyd.From(sample, KMeansPlusPlus.Seed(sample, wanted, rng), GroupRules).Centers;
        int[] labels = NearestSearch.Label(problem, problem.Measure(groups), SeedDistances.Passes);
        var members = new Membership(labels, groups.Count, row => problem.Influence(row) > 0);

        double[] sizes = new double[groups.Count];
        for (int g = 0; g < sizes.Length; g++)
            sizes[g] = members[g].Length;
        problem.Ranks.Sum(sizes);
        int[] shares = Apportion(problem.SumByCluster(labels, groups.Count, _ => 1), sizes, k);

        // On one rank each thread cuts groups of its own, the largest first.
        var parts = new Centers[groups.Count];
        int[] order = Ranking.Descending(sizes);
        bool sideBySide = !problem.Ranks.IsDistributed;
        var streams = new Rng(rng.NextBits());
        (sideBySide ? problem.Workers : problem.Workers.Alone()).For(
            order.Length,
            4L * wanted * problem.Rows.Bytes,
            (place, _) =>
            {
                int g = order[place];
                var group = (sideBySide ? problem.Alone() : problem).Select(
                    members.Order,
                    members.Start(g),
                    members[g].Length
                );
                parts[g] = shares[g] == 0 ? groups.First(0) : Cut(group, shares[g], streams.Fork(g));
            }
        );
        return new([.. parts.SelectMany(part => part.Values)], groups.Columns);
    }

    private static Centers Cut(Problem group, int clusters, Rng rng)
    {
        using var clustering = new Clustering(group, RandomRows.Seed(group, clusters, rng));
        for (int iteration = 0; iteration < CutIterations && clustering.Reassign() > 0; iteration++)
        {
            clustering.Recenter();
            clustering.Repair();
        }
        return clustering.Centers;
    }

    // Each next cluster goes to the group whose clusters are then heaviest, if it has a row for it. The first is free.
    private static int[] Apportion(double[] masses, double[] sizes, int k)
    {
        int[] shares = new int[masses.Length];
        for (int given = 0; given < k; given++)
        {
            int best = -1;
            for (int g = 0; g < shares.Length; g++)
            {
                if (shares[g] < sizes[g] && (best < 0 || masses[g] * shares[best] > masses[best] * shares[g]))
                    best = g;
            }
            if (best < 0)
                break;
            shares[best]++;
        }
        return shares;
    }
}
