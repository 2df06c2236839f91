using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Seedings;

/// <summary>
/// Greedy k-means++ (Arthur and Vassilvitskii): draw a few rows in proportion to weight times distance, and keep the
/// one that lowers the cost most. Seeds are added in rounds, each of which draws for many at once from distances that
/// are out of date, and rejects a draw with the share by which its distance has fallen since. That keeps the
/// distribution. All rows are read again only when too many draws are rejected.
/// </summary>
internal static class KMeansPlusPlus
{
    // Below this share of draws accepted, a pass over the rows is due.
    private const double LeastAcceptance = 1.0 / 3;

    /// <summary>There are fewer than k seeds if the rows have fewer distinct values.</summary>
    /// <param name="problem">The rows.</param>
    /// <param name="k">The number of seeds.</param>
    /// <param name="rng">The same on every rank.</param>
    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        var seeds = new Centers(k, problem.Rows.Columns);
        bool scoreIsDistance = problem.Distance.Measure(seeds.First(1), forSparseRows: false).ScoreIsDistance;
        var distances = new SeedDistances(problem, scoreIsDistance);
        if (distances.Total == 0)
            return seeds.First(0);
        SeedRound.CentersAt(problem, [distances.RowAt(rng.NextDouble())])[0].CopyTo(seeds[0]);

        int count = 1;
        double acceptance = 0;
        while (count < k)
        {
            if (acceptance < LeastAcceptance || SeedRound.JudgesAllRows(problem, count, k))
            {
                distances.Refresh(seeds, count);
                acceptance = 1;
            }
            if (distances.Total == 0)
                break;
            var round = new SeedRound(problem, distances, seeds, count, acceptance, rng);
            count = round.AddSeeds();
            acceptance = round.Acceptance;
        }
        return seeds.First(count);
    }
}
