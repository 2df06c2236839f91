using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>Steps that change the number of centres. Each returns new centres for a refinement to start from.</summary>
internal static class CenterMoves
{
    private const int SplitTrials = 4;

    // How far towards one of its rows a centre's twin is put.
    private const double Nudge = 0.05;

    /// <summary>
    /// Replaces one centre by the two of the best 2-means of its rows, the second at the end. Null if the rows are all
    /// alike.
    /// </summary>
    public static Centers? Split(
        Problem problem,
        Centers centers,
        int[] labels,
        int cluster,
        StopRules rules,
        Func<Problem, Centers> seedTwo
    )
    {
        var members = problem.Select(new Membership(labels, centers.Count)[cluster].ToArray());
        Partition? best = null;
        for (int trial = 0; trial < SplitTrials; trial++)
        {
            if (seedTwo(members) is not { Count: 2 } start)
                return null;
            var halves = Lloyd.From(members, start, rules);
            best = best is null || halves.Cost < best.Cost ? halves : best;
        }
        var split = centers.Append(best!.Centers.Select([1]));
        best.Centers[0].CopyTo(split[cluster]);
        return split;
    }

    /// <summary>Adds a centre on the row that is farthest from its own. Null if every row lies on a centre.</summary>
    public static Centers? Introduce(Problem problem, CenterDistances centerDistances, int[] labels)
    {
        var farthest = FarthestRows.Of(problem, centerDistances, labels);
        if (farthest.Clusters.IsEmpty)
            return null;
        var added = new Centers(1, problem.Rows.Columns);
        farthest.CenterAt(farthest.Clusters[0], added[0]);
        return centerDistances.Centers.Append(added);
    }

    /// <summary>
    /// Gives each of some clusters a second centre beside its own, towards a row drawn by its cost. Refinement then
    /// pulls the two apart.
    /// </summary>
    public static Centers Twin(Problem problem, Centers centers, int[] labels, ReadOnlySpan<int> clusters, Rng rng)
    {
        bool[] chosen = new bool[centers.Count];
        foreach (int cluster in clusters)
            chosen[cluster] = true;

        // The greatest of cost / E, with E exponential, falls on each row in proportion to its cost.
        var centerDistances = problem.Measure(centers);
        var draws = new Rng(rng.NextBits());
        double[] keys = new double[labels.Length];
        problem.Workers.For(problem.RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                if (!chosen[labels[i]])
                    continue;
                double cost = problem.Rows.Weight(i) * centerDistances.Distance(problem.Rows[i], labels[i]);
                double exponential = 1e-18 - Math.Log(1 - draws.Fork(problem.Ranks.FirstRow + i).NextDouble());
                keys[i] = cost / exponential;
            }
        });
        var drawn = new FarthestRows(problem, keys, labels, centers.Count);

        var twins = new Centers(drawn.Clusters.Length, centers.Columns);
        for (int t = 0; t < twins.Count; t++)
        {
            drawn.CenterAt(drawn.Clusters[t], twins[t]);
            DenseKernels.Divide(twins[t], 1 / Nudge);
            DenseKernels.AddScaled(centers[drawn.Clusters[t]], 1 - Nudge, twins[t]);
            problem.Distance.Normalize(twins[t]);
        }
        return centers.Append(twins);
    }

    /// <summary>
    /// What the cost would rise by if each centre alone were taken away, and its rows went to their next nearest. There
    /// must be two centres.
    /// </summary>
    public static double[] Utilities(Clustering clustering)
    {
        var problem = clustering.Problem;
        var centerDistances = clustering.CenterDistances;
        var labels = clustering.Labels;
        int[] next = clustering.Search.Label(except: labels);
        return problem.SumByCluster(labels, clustering.Count, i =>
            centerDistances.Score(problem.Rows[i], next[i]) - centerDistances.Score(problem.Rows[i], labels[i])
        );
    }

    /// <summary>
    /// Takes away the centres of least utility, but never one together with its nearest neighbour, whose utility it has
    /// kept low.
    /// </summary>
    public static Centers Disperse(Clustering clustering, int keep)
    {
        var centers = clustering.Centers;
        if (centers.Count <= keep)
            return centers;
        var kept = new List<int>(Ranking.Ascending(Utilities(clustering)));
        bool[] spared = new bool[centers.Count];
        int place = 0;
        int sparedCount = 0;
        while (kept.Count > keep)
        {
            int gone = kept[place];
            if (spared[gone])
            {
                place++;
                continue;
            }
            kept.RemoveAt(place);
            int neighbor = -1;
            double least = double.PositiveInfinity;
            foreach (int j in kept)
            {
                double distance = DenseKernels.SquaredDistance(centers[gone], centers[j]);
                if (distance < least)
                {
                    least = distance;
                    neighbor = j;
                }
            }
            if (sparedCount < keep && !spared[neighbor])
            {
                spared[neighbor] = true;
                sparedCount++;
            }
        }
        kept.Sort();
        return centers.Select([.. kept]);
    }

    /// <summary>Ward's merges of a clustering whose centres are those of its labels, down to at most k.</summary>
    public static Centers Merge(Clustering clustering, int k)
    {
        var problem = clustering.Problem;
        double[] masses = clustering.Rule is ClusterSums sums
            ? [.. Enumerable.Range(0, clustering.Count).Select(j => problem.Distance.MergeMass(sums, j))]
            : problem.SumByCluster(clustering.Labels, clustering.Count, _ => 1);
        return Agglomeration.Merge(problem.Distance, problem.Workers, clustering.Centers, masses, k).Centers;
    }
}
