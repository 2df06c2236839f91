using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Hybrid;

/// <summary>
/// The draft effort: a cheap start, a few passes over at most a sample, and one exact assignment of all rows.
/// </summary>
internal static class Draft
{
    // A mean of this many rows adds about 1 / 384 to the cost, which is less than a few passes leave anyway.
    private const int RowsForEachCenter = 384;
    private const int LeastSampledRows = 1 << 16;

    // The mean square of the rows' costs over their squared mean. It is 1 if all are equal, and 2 for an exponential.
    private const double MostUnevenness = 1.5;
    private const int ProbedRows = 2048;

    private static readonly StopRules FewPasses = new(MaxIterations: 15, MovedShare: 0.003);

    // The most sweeps in each round of listed moves.
    private static readonly int[] Schedule = [4, 5];

    /// <summary>The start, unless the caller gives or names one.</summary>
    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        var sample = Sample(problem, k, rng);
        return ListedHartigan.Suits(problem, k) && RandomRowsServeAll(sample, k, rng.Fork(0))
            ? TwoLevels.Seed(sample, k, rng)
            : KMeansPlusPlus.Seed(sample, k, rng);
    }

    /// <summary>The caller's rules, held to a few passes.</summary>
    public static StopRules Shorten(StopRules rules) =>
        new(
            Math.Min(rules.MaxIterations, FewPasses.MaxIterations),
            rules.Shift,
            Math.Max(rules.MovedShare, FewPasses.MovedShare)
        );

    public static Partition Run(Clustering start, StopRules rules, Rng rng, Observer? observer, Action<string> notify)
    {
        var problem = start.Problem;
        var sample = Sample(problem, start.Count, rng);
        using var onSample = sample == problem ? null : new Clustering(sample, start.Centers);
        var clustering = onSample ?? start;
        var limits = Shorten(rules);
        var descent = new Descent(sample, limits, start.Count)
        {
            Schedule = ListedHartigan.Suits(problem, start.Count) ? Schedule : null,
        };
        descent.Run(clustering, observer: observer);

        var centerDistances = clustering.CenterDistances;
        int[] labels = onSample is null ? start.Labels : NearestSearch.Label(problem, centerDistances);
        labels = FarthestRows.FillEmpty(problem, centerDistances, labels);
        string basis = onSample is null ? "" : $" Its centres come from a sample of {sample.Ranks.TotalRows} rows.";
        notify("This is a draft: every row has its nearest centre, but further passes may lower the cost." + basis);
        return new(
            clustering.Centers,
            labels,
            problem.ClusterCosts(centerDistances, labels),
            new((int)descent.Iterations, StopReason.Draft)
        );
    }

    // Two levels place centres by weight, and k-means++ by weight times cost. If k random rows leave all rows about
    // equally far off, those are much the same. If not, some groups would be missed, and no few passes make up for it.
    private static bool RandomRowsServeAll(Problem problem, int k, Rng rng)
    {
        var centerDistances = problem.Measure(RandomRows.Seed(problem, k, rng));
        var probe = UniformSample.Share(problem, ProbedRows, rng);
        double[] costs = probe.Distances(centerDistances, NearestSearch.Label(probe, centerDistances));
        int[] together = new int[costs.Length];
        double Sum(Func<int, double> value) => probe.SumByCluster(together, 1, value)[0];

        double weight = Sum(_ => 1);
        double mean = Sum(row => costs[row]) / weight;
        return mean > 0 && Sum(row => costs[row] / mean * (costs[row] / mean)) / weight <= MostUnevenness;
    }

    // A uniform sample would mostly miss the rows that hold the weight, so weighted rows are all kept.
    private static Problem Sample(Problem problem, int k, Rng rng)
    {
        bool weighted = problem.Ranks.Sum(problem.Rows.IsWeighted ? 1 : 0) > 0;
        return weighted
            ? problem
            : UniformSample.Share(problem, Math.Max(LeastSampledRows, (long)RowsForEachCenter * k), rng);
    }
}
