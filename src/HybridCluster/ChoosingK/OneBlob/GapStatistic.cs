using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.ChoosingK;

/// <summary>
/// Tibshirani, Walther and Hastie's gap: how much lower the logarithm of the k-means cost is for the points than for
/// sets drawn from a null model.
/// </summary>
internal static class GapStatistic
{
    private const int Draws = 16;
    private const int Trials = 3;

    // If the points are no tighter than the mean of this many draws, the rest are spared.
    private const int FirstDraws = 3;

    /// <summary>The gap, in standard deviations of the null model's; 0 if there is none.</summary>
    public static double Significance(Centers points, Func<Centers> drawNull, int k, Problem parent, Rng rng)
    {
        k = Math.Min(k, points.Count / 3);
        if (k < 2)
            return 0;

        double observed = LogCost(points);
        var drawn = new List<double>();
        while (drawn.Count < Draws)
        {
            drawn.Add(LogCost(drawNull()));
            if (drawn.Count >= FirstDraws && drawn.Average() <= observed)
                return 0;
        }
        double mean = drawn.Average();
        double variance = drawn.Sum(value => (value - mean) * (value - mean)) / (Draws - 1);

        // The mean has its own error. The last term keeps rounding from being a gap where the draws are all alike.
        return (mean - observed) / Math.Sqrt(variance * (1 + 1.0 / Draws) + 1e-6);

        double LogCost(Centers values)
        {
            using var set = new PointSet(values, null, parent);
            return Math.Log(Math.Max(GrowingSearch.BestOf(Trials, set.Problem, k, rng).Cost, 1e-20));
        }
    }
}
