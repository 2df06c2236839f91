using System.Diagnostics;
using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The best k-means clustering of one column, by the penalty form of Grønlund, Larsen, Mathiasen, Nielsen, Schneider
/// and Song, "Fast Exact k-Means, k-Medians and Bregman Divergence Clustering in 1D". Clusters are intervals of the
/// sorted values, and the least cost is convex in k. So some penalty for each cluster makes k clusters best, and one
/// pass finds the best clustering at a given penalty. Neither a pass's time nor its memory depends on k.
/// </summary>
internal sealed class OptimalLine
{
    private const int Guesses = 5;
    private const int FewestGroups = 1 << 14;
    private const int GroupsPerCluster = 64;

    private readonly LineCosts line;
    private readonly CancellationToken cancellation;

    // For each prefix of the values, its best clustering: the cost without penalties, the clusters, and where the last
    // starts.
    private readonly double[] costs;
    private readonly int[] counts;
    private readonly int[] previous;

    // The starts that are best for some prefix still to come, each with the first such prefix.
    private readonly int[] candidates;
    private readonly int[] takeovers;

    private OptimalLine(LineCosts line, CancellationToken cancellation)
    {
        int size = line.Count + 1;
        this.line = line;
        this.cancellation = cancellation;
        costs = new double[size];
        counts = new int[size];
        previous = new int[size];
        candidates = new int[size];
        takeovers = new int[size];
    }

    /// <summary>
    /// The optimal centres under the squared Euclidean distance, ascending: fewer than k if there are fewer distinct
    /// values with weight. All rows must be on this rank.
    /// </summary>
    public static Centers Solve(Problem problem, int k) => Solve(problem, k, out _);

    /// <inheritdoc cref="Solve(Problem, int)"/>
    public static Centers Solve(Problem problem, int k, out double cost)
    {
        Debug.Assert(!problem.Ranks.IsDistributed);
        return Solve(SortedLine.Of(problem), k, out cost);
    }

    /// <inheritdoc cref="Solve(Problem, int)"/>
    public static Centers Solve(SortedLine values, int k, out double cost)
    {
        cost = 0;
        if (k >= values.Count)
            return new(values.Values[..values.Count], 1);
        int[] cuts = Cuts(values, k);
        cost = values.Cost(cuts, scale: 1);
        return new(values.Merge(cuts).Values, 1);
    }

    /// <summary>The bounds of the k best intervals, from 0 to the number of values, which must be above k.</summary>
    public static int[] Cuts(SortedLine values, int k)
    {
        if (k == 1)
            return [0, values.Count];

        // A coarse copy of a long line finds the penalty cheaply, and then one pass usually does.
        double penalty = 0;
        long groups = Math.Max(FewestGroups, (long)GroupsPerCluster * k);
        if (values.Count >= 4 * groups)
            new OptimalLine(new LineCosts(values.Coarse((int)groups), k), values.Cancellation).Search(k, ref penalty);
        return new OptimalLine(new LineCosts(values, k), values.Cancellation).Search(k, ref penalty);
    }

    // Two clusterings that are best at one penalty, with fewer and more clusters than k, give a best one of k: follow
    // the finer until one of its intervals lies inside one of the coarser's, and change over there.
    private static int[] Splice(int[] fewer, int[] more, int k)
    {
        int extra = k - (fewer.Length - 1);
        int i = 1;
        while (more[i + extra] > fewer[i])
            i++;
        return [.. more.AsSpan(0, i + extra), .. fewer.AsSpan(i)];
    }

    // The penalty comes in as a first guess, or 0, and goes out as the last one tried.
    private int[] Search(int k, ref double penalty)
    {
        int[] fewer = line.ForcedCuts;
        int[] more = new int[line.Count + 1];
        for (int i = 0; i < more.Length; i++)
            more[i] = i;
        double fewerCost = line.Total(fewer);
        double moreCost = 0;

        // For a smooth density the cost falls as 1 / k^2 and the penalty as 1 / k^3, which guesses well. When the
        // guesses stop helping, the penalty is that at which the two known clusterings tie: it finds one between them
        // if any is better.
        double guess = penalty > 0 ? penalty : 2 * fewerCost * Math.Pow((fewer.Length - 1.0) / k, 2) / k;
        for (int pass = 0; fewer.Length - 1 < k; pass++)
        {
            penalty = pass < Guesses ? guess : (fewerCost - moreCost) / (more.Length - fewer.Length);
            int[] cuts = BestAt(penalty);
            if (cuts.Length <= fewer.Length || cuts.Length >= more.Length)
            {
                if (pass >= Guesses)
                    return Splice(fewer, more, k);
                pass = pass == 0 ? 0 : Guesses - 1;
            }
            else if (cuts.Length - 1 <= k)
            {
                fewer = cuts;
                fewerCost = costs[^1];
            }
            else
            {
                more = cuts;
                moreCost = costs[^1];
            }
            guess = penalty * Math.Pow((cuts.Length - 1.0) / k, 3);
        }
        return fewer;
    }

    private int[] BestAt(double penalty)
    {
        for (int run = 1; run < line.ForcedCuts.Length; run++)
            Extend(line.ForcedCuts[run - 1], line.ForcedCuts[run], penalty);
        int[] cuts = new int[counts[^1] + 1];
        cuts[^1] = line.Count;
        for (int j = cuts.Length - 2; j > 0; j--)
            cuts[j] = previous[cuts[j + 1]];
        return cuts;
    }

    // Interval costs obey the quadrangle inequality: once a later start beats an earlier one, it does so for all longer
    // prefixes.
    [MethodImpl(Hot.Code)]
    private void Extend(int first, int last, double penalty)
    {
        int front = 0;
        int back = 0;
        candidates[0] = first;
        takeovers[0] = first + 1;
        for (int end = first + 1; ; end++)
        {
            if (end % 4096 == 0)
                cancellation.ThrowIfCancellationRequested();
            while (front < back && takeovers[front + 1] <= end)
                front++;
            int start = candidates[front];
            previous[end] = start;
            costs[end] = costs[start] + line.Cost(first, start, end);
            counts[end] = counts[start] + 1;
            if (end == last)
                return;

            while (back >= front && Beats(end, Math.Max(takeovers[back], end + 1)))
                back--;
            int takeover = back < front ? end + 1 : FirstWin(end, Math.Max(takeovers[back], end + 1));
            if (takeover <= last)
            {
                back++;
                candidates[back] = end;
                takeovers[back] = takeover;
            }
        }

        [MethodImpl(Hot.Code)]
        bool Beats(int start, int end)
        {
            int rival = candidates[back];
            return costs[start] - costs[rival] + line.Cost(first, start, end) - line.Cost(first, rival, end)
                < penalty * (counts[rival] - counts[start]);
        }

        // The takeover is usually close to the one before, so the search gallops from there.
        [MethodImpl(Hot.Code)]
        int FirstWin(int start, int loss)
        {
            int win = last + 1;
            for (long step = 1; win - loss > 1; step = Math.Min(2 * step, int.MaxValue))
            {
                int probe = step == 8 && win > last ? last : loss + (int)Math.Min(step, (win - loss) / 2);
                if (Beats(start, probe))
                    win = probe;
                else
                    loss = probe;
            }
            return win;
        }
    }
}
