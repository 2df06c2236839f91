using HybridCluster.Assignment;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Evaluation;

/// <summary>A squared Euclidean cost that no clustering into k clusters goes below.</summary>
internal static class CostFloor
{
    // What the programme for one column may lose to rounding, with room to spare.
    private const double LineRounding = 1e-12;

    public static double Of(Problem problem, int k)
    {
        if (problem.Rows.Columns > 1)
            return BySpectrum(problem, k);
        OptimalLine.Solve(problem, k, out double best);
        return best * (1 - LineRounding);
    }

    // k means span at most k - 1 directions from the grand mean, so the clusters explain no more than the k - 1 largest
    // eigenvalues.
    private static double BySpectrum(Problem problem, int k)
    {
        if (k > problem.Rows.Columns)
            return 0;
        using var whole = Clustering.FromLabels(problem, new int[problem.Rows.Count], 1);
        var (scatter, error) = new UnroundedMeans(whole).Cost();
        return Math.Max(0, scatter - error!.Value - ScatterBound.LeadingSum(CenteredPoints.Of(problem), k - 1));
    }
}
