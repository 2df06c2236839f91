using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// Seedings for k-means. The groups are found in Euclidean space (of the directions, for the cosine), and their centres
/// by the problem's own metric.
/// </summary>
internal static class TreeSeeds
{
    /// <summary>The leaves of a tree.</summary>
    public static Centers Leaves(Problem problem, int k, TreeSettings preset) =>
        Grow(problem, new TreeBuilder(problem, preset with { K = k }));

    /// <summary>The k largest anomalous patterns. If there are fewer, they are split as PCA-Part would.</summary>
    public static Centers Anomalous(Problem problem, int k)
    {
        var (labels, count) = AnomalousPatterns.Largest(CenteredPoints.Of(problem), k);
        return count == k
            ? CentersOf(problem, labels, k)
            : Grow(problem, new TreeBuilder(problem, TreeSettings.Pddp with { K = k }, labels, count));
    }

    /// <summary>The centres of the two largest anomalous patterns, or of the only one.</summary>
    public static Centers LargestPatterns(CenteredPoints points)
    {
        var (labels, count) = AnomalousPatterns.Largest(points, 2);
        return CentersOf(points.Problem, labels, count);
    }

    private static Centers Grow(Problem problem, TreeBuilder tree)
    {
        tree.Grow();
        return CentersOf(problem, tree.Labels(), tree.Leaves.Count);
    }

    private static Centers CentersOf(Problem problem, int[] labels, int k)
    {
        for (int i = 0; i < labels.Length; i++)
        {
            if (problem.Rows.Weight(i) == 0)
                labels[i] = -1;
        }
        using var groups = Clustering.FromLabels(problem, labels, k);
        for (int j = 0; j < k; j++)
            problem.Soften(groups.Centers[j]);
        return groups.Centers;
    }
}
