using HybridCluster.Assignment;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Evaluation;

/// <summary>
/// The quick lower bound on the squared Euclidean cost of k clusters. Under the cosine metric it is that of the rows'
/// directions, which <see cref="CosineBound"/> converts.
/// </summary>
internal static class SpectralBound
{
    // What the programme for one column may lose to rounding, with room to spare.
    private const double LineRounding = 1e-12;

    /// <summary>Whether the bound is the best cost itself, found by the dynamic programme for one column.</summary>
    public static bool SolvesLine(Problem problem) => problem.Rows.Columns == 1 && !problem.Distance.IsSpherical;

    public static double Of(Problem problem, int k)
    {
        if (SolvesLine(problem))
        {
            OptimalLine.Solve(problem, k, out double best);
            return best * (1 - LineRounding);
        }

        // k means span at most k - 1 directions from the grand mean, so the clusters explain no more than the k - 1
        // largest eigenvalues of the scatter matrix.
        if (k > problem.Rows.Columns)
            return 0;
        var points = CenteredPoints.Of(problem);
        return Math.Max(0, LeastScatter(points) - ScatterBound.LeadingSum(points, k - 1));
    }

    // The total scatter, less its rounding.
    private static double LeastScatter(CenteredPoints points)
    {
        var problem = points.Problem;
        if (problem.Distance.IsSpherical)
            return points.Cost - 16 * (points.Columns + 10) * Compensated.Roundoff * points.Mass;
        using var whole = Clustering.FromLabels(problem, new int[problem.Rows.Count], 1);
        var (scatter, error) = new UnroundedMeans(whole).Cost();
        return scatter - error!.Value;
    }
}
