using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.ChoosingK;

/// <summary>
/// K-means for every k of a range, each from its neighbour: up from the separated groups by splitting a cluster, and
/// down again by merging two, which mends what an early split got wrong.
/// </summary>
internal static class GrowingSearch
{
    // The range goes up to here, or to the root of the number of points: finer clusters are too small to be judged.
    private const int UsualLast = 30;

    // It always reaches this far to both sides of the number of separated groups.
    private const int Margin = 3;

    private const int ClustersTried = 4;
    private const int SplitTrials = 2;

    private static readonly StopRules Rules = new(MaxIterations: 20, MovedShare: 0.002);

    /// <summary>The fits in order of k, with no k left out. That of <paramref name="groups"/> is among them.</summary>
    public static List<Partition> Run(Problem problem, int[] labels, int groups, Rng rng)
    {
        int usual = Math.Min(UsualLast, (int)Math.Sqrt(problem.Rows.Count));
        int last = Math.Max(usual, groups > 1 ? groups + Margin : 2);
        int first = groups <= UsualLast ? 1 : groups - Margin;

        using var start = Clustering.FromLabels(problem, labels, groups);
        List<Partition> fits = [start.ToPartition(default)];
        while (fits[^1].Centers.Count < last)
        {
            if (Split(problem, fits[^1], rng) is not { } centers)
                break;
            fits.Add(Lloyd.From(problem, centers, Rules));
        }
        for (int i = fits.Count - 2; i > 0; i--)
        {
            var merged = Merge(problem, fits[i + 1]);
            if (merged.Beats(fits[i]) && merged.Centers.Count == fits[i].Centers.Count)
                fits[i] = merged;
        }
        while (fits[0].Centers.Count > first)
            fits.Insert(0, Merge(problem, fits[0]));
        return fits;
    }

    /// <summary>The best of a few quick runs of k-means. It has fewer clusters if it runs out of points.</summary>
    public static Partition BestOf(int trials, Problem problem, int k, Rng rng)
    {
        Partition? best = null;
        for (int trial = 0; trial < trials; trial++)
        {
            var fit = Lloyd.From(problem, KMeansPlusPlus.Seed(problem, k, new Rng(rng.NextBits())), Rules);
            if (best is null || fit.Beats(best))
                best = fit;
        }
        return best!;
    }

    // Of the costliest clusters, halves that which gains most by it. Null if none gains.
    private static Centers? Split(Problem problem, Partition fit, Rng rng)
    {
        var members = new Membership(fit.Labels, fit.Centers.Count);
        Centers? best = null;
        double bestGain = 0;
        foreach (int cluster in Ranking.Descending(fit.ClusterCosts).Take(ClustersTried))
        {
            if (fit.ClusterCosts[cluster] <= bestGain || members[cluster].Length < 2)
                continue;
            var halves = BestOf(SplitTrials, problem.Select([.. members[cluster]]), 2, rng);
            double gain = fit.ClusterCosts[cluster] - halves.Cost;
            if (halves.Centers.Count < 2 || gain <= bestGain)
                continue;
            bestGain = gain;
            best = fit.Centers.Append(halves.Centers.Select([1]));
            halves.Centers[0].CopyTo(best[cluster]);
        }
        return best;
    }

    // Joins the two clusters whose union costs least, as Ward's method does.
    private static Partition Merge(Problem problem, Partition fit)
    {
        int k = fit.Centers.Count;
        double[] masses = problem.SumByCluster(fit.Labels, k, _ => 1);
        var (centers, _) = Agglomeration.Merge(problem.Distance, problem.Workers, fit.Centers, masses, k - 1);
        return Lloyd.From(problem, centers, Rules);
    }
}
