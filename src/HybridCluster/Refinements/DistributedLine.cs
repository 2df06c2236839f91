using HybridCluster.Assignment;
using HybridCluster.Data;

namespace HybridCluster.Refinements;

/// <summary>
/// K-means of one column whose rows are on several ranks. Each rank sends its distinct values, or if they are many, the
/// means and weights of their best clustering into far more than k intervals. All ranks then solve that summary
/// exactly.
/// </summary>
internal static class DistributedLine
{
    private const int FewestIntervals = 1 << 14;
    private const int IntervalsPerCluster = 64;

    /// <summary>The centres, and whether every rank sent its values whole, so that they are the optimal ones.</summary>
    public static (Centers Centers, bool IsExact) Solve(Problem problem, int k)
    {
        var ranks = problem.Ranks;
        var own = SortedLine.Of(problem);
        long most = Math.Max(FewestIntervals, (long)IntervalsPerCluster * k);
        bool isWhole = own.Count <= most;
        if (!isWhole)
            own = own.Merge(OptimalLine.Cuts(own, (int)most));

        var places = ranks.For(own.Count);
        if (places.TotalRows > Array.MaxLength)
        {
            throw new InvalidInputException(
                $"{k} clusters of one column are too many to solve over {ranks.Size} ranks. Use Lloyd's method."
            );
        }
        double[] values = new double[places.TotalRows];
        double[] weights = new double[places.TotalRows];
        Array.Copy(own.Values, 0, values, places.FirstRow, own.Count);
        Array.Copy(own.Weights, 0, weights, places.FirstRow, own.Count);
        ranks.Sum(values);
        ranks.Sum(weights);
        var all = SortedLine.Of(values, weights, problem.Workers.Cancellation);
        return (OptimalLine.Solve(all, k, out _), ranks.Sum(isWhole ? 0 : 1) == 0);
    }
}
