using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Hybrid;

/// <summary>
/// Trimmed k-means (Cuesta-Albertos, Gordaliza and Matrán): set aside the share of the weight that is farthest from its
/// centres, fit the rest, and repeat until the same rows are set aside. Each round lowers the cost of the rows kept.
/// </summary>
internal static class Outliers
{
    private const int MostRounds = 100;
    private const int RobustStarts = 4;
    private const int MostSearches = 6;

    /// <summary>The partition, with -1 for the rows set aside, and the distance beyond which a row is.</summary>
    /// <param name="problem">All rows.</param>
    /// <param name="share">The most weight to set aside, as a share.</param>
    /// <param name="k">The number of clusters.</param>
    /// <param name="given">Centres to start from, if any.</param>
    /// <param name="fit">The whole method, on some rows and perhaps from given centres.</param>
    /// <param name="polish">Its local part, from given centres.</param>
    /// <param name="rng">For the starts.</param>
    public static (Partition Partition, double Limit) Trim(
        Problem problem,
        double share,
        int k,
        Centers? given,
        Func<Problem, Centers?, Partition> fit,
        Func<Problem, Centers, Partition> polish,
        Rng rng
    )
    {
        if (given is not null)
        {
            var fitted = fit(problem.Select(Cut(problem, given, share).Kept), given);
            return Settle(problem, share, Cut(problem, fitted.Centers, share), polish, MostRounds).Result;
        }

        // A fit of all rows would spend centres on the outliers, and then they would not look far.
        // Random rows are seldom outliers, so they say which rows to leave out of the first fit.
        Trimmed? best = null;
        for (int start = 0; start < RobustStarts; start++)
        {
            var rough = Rough(problem, share, k, rng);
            best = best is null || rough.Cost < best.Cost ? rough : best;
        }

        // Outliers that slip into a fit get small clusters of their own. Without those centres they are the farthest
        // rows again.
        int[] kept = best!.Kept;
        best = Settle(problem, share, best, polish, MostRounds);
        for (int search = 0; search < MostSearches; search++)
        {
            var fitted = fit(problem.Select(kept), null);
            var found = Settle(problem, share, Cut(problem, fitted.Centers, share), polish, MostRounds);
            best = found.Cost < best.Cost || found.Centers.Count > best.Centers.Count ? found : best;
            int[] tried = kept;
            kept = Cut(problem, WithoutSmallClusters(problem, found, share), share).Kept;
            if (kept.AsSpan().SequenceEqual(tried))
                break;
        }
        return best.Result;
    }

    /// <summary>The rows that are left when k is not known, by the measure of many small clusters.</summary>
    public static Problem Inliers(Problem problem, double share, Rng rng) =>
        problem.Select(Rough(problem, share, Math.Clamp(problem.Rows.Count / 16, 1, 256), rng).Kept);

    private static Trimmed Rough(Problem problem, double share, int k, Rng rng) =>
        Settle(
            problem,
            share,
            Cut(problem, RandomRows.Seed(problem, k, rng), share),
            (rows, centers) => Lloyd.From(rows, centers, new StopRules(3)),
            rounds: 4
        );

    // Leaves out the clusters far below the mean weight, the smallest first, as many as the share could absorb.
    private static Centers WithoutSmallClusters(Problem problem, Trimmed state, double share)
    {
        double[] masses = problem.SumByCluster(state.Labels, state.Centers.Count, _ => 1);
        int[] order = Ranking.Ascending(masses);
        double total = Compensated.Sum(masses);
        double room = share * total / (1 - share);
        int small = 0;
        while (small < order.Length - 1)
        {
            double mass = masses[order[small]];
            if (mass >= total / order.Length / 4 || mass > room)
                break;
            room -= mass;
            small++;
        }
        return state.Centers.Select(order.AsSpan(small));
    }

    private static Trimmed Settle(
        Problem problem,
        double share,
        Trimmed state,
        Func<Problem, Centers, Partition> polish,
        int rounds
    )
    {
        int iterations = 0;
        for (int round = 1; round <= rounds; round++)
        {
            int[] kept = state.Kept;
            var partition = polish(problem.Select(kept), state.Centers);
            state = Cut(problem, partition.Centers, share);
            bool same = kept.AsSpan().SequenceEqual(state.Kept);
            iterations += partition.Outcome.Iterations;
            var reason = same ? partition.Outcome.StopReason : StopReason.MaxIterations;
            state = state with { Outcome = new(iterations, reason) };
            if (same)
                break;
        }
        return state;
    }

    private static Trimmed Cut(Problem problem, Centers centers, double share)
    {
        var centerDistances = problem.Measure(centers);
        int[] labels = NearestSearch.Label(problem, centerDistances);
        double[] distances = problem.Distances(centerDistances, labels);
        var items = new (double Value, double Weight)[labels.Length];
        double total = problem.Workers.Sum(problem.RowBlocks, (start, end) =>
        {
            double weight = 0;
            for (int i = start; i < end; i++)
            {
                items[i] = (distances[i], problem.Rows.Weight(i));
                weight += items[i].Weight;
            }
            return weight;
        });

        // Rows at the limit itself are all kept, so ties can leave less than the share set aside.
        double limit = WeightedQuantile
            .Find(items, (1 - share) * total * (1 - 1e-12), problem.Workers.Cancellation)
            .Low;
        var kept = new List<int>(labels.Length);
        for (int i = 0; i < labels.Length; i++)
        {
            if (distances[i] > limit)
                labels[i] = -1;
            else
                kept.Add(i);
        }
        return new(
            centers,
            labels,
            [.. kept],
            problem.SumByCluster(labels, centers.Count, i => distances[i]),
            limit,
            default
        );
    }

    private sealed record Trimmed(
        Centers Centers,
        int[] Labels,
        int[] Kept,
        double[] ClusterCosts,
        double Limit,
        Outcome Outcome
    )
    {
        public double Cost => Compensated.Sum(ClusterCosts);

        public (Partition, double) Result => (new(Centers, Labels, ClusterCosts, Outcome), Limit);
    }
}
