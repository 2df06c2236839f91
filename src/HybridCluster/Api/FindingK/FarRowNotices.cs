using HybridCluster.Kernels;

namespace HybridCluster.Api;

/// <summary>Tells the caller of rows that lie far from all others.</summary>
internal static class FarRowNotices
{
    private const string Advice = "Check for mistakes, or set such rows aside with an outlier share (--outliers).";
    private const int MostNamed = 5;

    // A cluster is spent if it has so few rows, in a fit whose clusters have many on average.
    private const int MostStrayRows = 2;
    private const int LeastMeanRows = 10;

    // It must also cost this many times the mean cost of a row to merge its centre with any other, each with weight 1.
    // For the Euclidean metric that is five times as far as rows usually are from their centres.
    private const double Far = 12.5;

    /// <summary>For the rows that the search for k left out, unless the fit has set them aside too.</summary>
    public static void AddLeftOut(CallContext context, KMeansOptions options, KMeansResult fit, int[] farRows)
    {
        int[] rows = Array.FindAll(farRows, row => fit.Labels[row] >= 0);
        if (rows.Length > 0)
            context.Notices.Add($"Far from all other rows, and left out in finding k: {Name(rows, options)}. {Advice}");
    }

    /// <summary>For the clusters of a fit with a given k that hold only a stray row or two.</summary>
    public static void AddSpentClusters(CallContext context, KMeansOptions options, KMeansResult fit)
    {
        var problem = context.Problem;
        int k = fit.Model.K;
        if (problem.Ranks.TotalRows < (long)LeastMeanRows * k || !(fit.Cost > 0) || !HasTinyCluster(fit))
            return;

        double[] masses = problem.SumByCluster(fit.Labels, k, _ => 1);
        double total = Compensated.Sum(masses);
        bool IsTiny(int cluster) =>
            fit.Sizes[cluster] <= MostStrayRows && masses[cluster] * LeastMeanRows * k <= MostStrayRows * total;

        // The mean cost falls as k grows, until the last rows of any tail are far by it. The data's spread does not.
        double[] otherMasses = [.. masses.Select((mass, cluster) => IsTiny(cluster) ? 0 : mass)];
        double leastCost = Math.Max(Far * fit.Cost / total, Spread(context, fit.Model, otherMasses));
        bool[] isSpent = new bool[k];
        for (int cluster = 0; cluster < k; cluster++)
            isSpent[cluster] = IsTiny(cluster) && IsFar(context, fit.Model, cluster, leastCost);
        int clusters = isSpent.Count(spent => spent);
        if (clusters == 0)
            return;

        // All ranks give the same notices, and each knows only its own rows.
        int[] rows =
        [
            .. Enumerable.Range(0, fit.Labels.Length).Where(row => fit.Labels[row] >= 0 && isSpent[fit.Labels[row]]),
        ];
        string which = problem.Ranks.IsDistributed ? "" : $": {Name(rows, options)}";
        string subject = clusters == 1 ? "A cluster is" : $"{clusters} clusters are each";
        context.Notices.Add($"{subject} spent on a stray row or two, far from all others{which}. {Advice}");
    }

    private static bool HasTinyCluster(KMeansResult fit)
    {
        for (int cluster = 0; cluster < fit.Model.K; cluster++)
        {
            if (fit.Sizes[cluster] <= MostStrayRows)
                return true;
        }
        return false;
    }

    // The mean, by mass, of what it costs to merge a centre with the heaviest, each with weight 1.
    private static double Spread(CallContext context, KMeansModel model, double[] masses)
    {
        var centers = model.ScaledCenters;
        int heaviest = Array.IndexOf(masses, masses.Max());
        double total = Compensated.Sum(masses);
        double spread = 0;
        for (int cluster = 0; cluster < centers.Count; cluster++)
        {
            double cost = context.Problem.Distance.MergeCost(centers[cluster], 1, centers[heaviest], 1);
            spread += masses[cluster] / total * cost;
        }
        return spread;
    }

    private static bool IsFar(CallContext context, KMeansModel model, int cluster, double leastCost)
    {
        context.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
        var centers = model.ScaledCenters;
        for (int other = 0; other < centers.Count; other++)
        {
            if (
                other != cluster
                && context.Problem.Distance.MergeCost(centers[cluster], 1, centers[other], 1) < leastCost
            )
                return false;
        }
        return true;
    }

    private static string Name(int[] rows, KMeansOptions options)
    {
        var named = rows.Take(MostNamed).Select(options.NameRow ?? (row => $"row {row} (counted from 0)"));
        return string.Join("; ", named) + (rows.Length > MostNamed ? $"; and {rows.Length - MostNamed} more" : "");
    }
}
