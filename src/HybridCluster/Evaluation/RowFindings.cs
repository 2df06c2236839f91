using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Evaluation;

/// <summary>The counts of an audit.</summary>
internal static class RowFindings
{
    /// <summary>
    /// The rows whose nearest centre is nearer than their own by more than the two distances can be off. The
    /// function takes a row, a cluster, and the side, 1 or -1, on which its answer may err.
    /// </summary>
    public static int Misassigned(Problem problem, int[] labels, int[] nearest, Func<Row, int, int, double> distance)
    {
        double rounding = (problem.Rows.Columns + 8) * RoundingPerColumn(problem);
        double floor = problem.Distance.IsSpherical ? rounding : 0;
        return Count(problem, i =>
            nearest[i] != labels[i]
            && distance(problem.Rows[i], nearest[i], 1) + floor
                < distance(problem.Rows[i], labels[i], -1) * (1 - rounding)
        );
    }

    /// <summary>The rows whose move alone lowers the cost. Null if the distance has no formula for a move.</summary>
    public static int? ImprovingMoves(Clustering clustering)
    {
        var problem = clustering.Problem;
        if (
            clustering.Rule is not ClusterSums sums
            || problem.Distance.MoveCosts(problem.Rows, sums, clustering.CenterDistances) is not { } moveCosts
        )
            return null;
        moveCosts.Restart(problem.Workers);
        return new MoveFinder(clustering, moveCosts).Find().Count;
    }

    /// <summary>
    /// In float32, |x|^2 - 2 x . c + |c|^2 can be off by g (|x| + |c|)^2 and a cosine by 2g, with g = (terms + 4)
    /// 2^-24. Counts the rows whose two nearest centres are closer to a tie than that. Null for other distances.
    /// </summary>
    public static int? Fragile(Clustering clustering, int[] nearest)
    {
        var problem = clustering.Problem;
        var centerDistances = clustering.CenterDistances;
        if (!problem.Distance.HasEuclideanBounds)
            return null;
        if (clustering.Count < 2)
            return 0;
        int[] second = clustering.Search.Label(except: nearest);
        double[] norms = new double[clustering.Count];
        for (int j = 0; j < norms.Length; j++)
            norms[j] = Math.Sqrt(DenseKernels.Dot(clustering.Centers[j], clustering.Centers[j]));
        return Count(problem, i =>
        {
            var row = problem.Rows[i];
            double norm = Math.Sqrt(row.SquaredNorm());
            double a = norm + norms[nearest[i]];
            double b = norm + norms[second[i]];
            double size = a * a + b * b;
            if (problem.Distance.IsSpherical)
                size = norm > 0 ? 4 : 0;
            double error = (row.Length + 4.0) / (1 << 24) * size;
            return centerDistances.Distance(row, second[i]) - centerDistances.Distance(row, nearest[i]) < error;
        });
    }

    /// <summary>The centres that equal an earlier one.</summary>
    public static int Duplicates(Centers centers)
    {
        var distinct = new HashSet<int>(
            EqualityComparer<int>.Create(
                (a, b) => centers[a].SequenceEqual(centers[b]),
                center =>
                {
                    var hash = new HashCode();
                    foreach (double value in centers[center])
                        hash.Add(value);
                    return hash.ToHashCode();
                }
            )
        );
        for (int j = 0; j < centers.Count; j++)
            distinct.Add(j);
        return centers.Count - distinct.Count;
    }

    // Divergences take logarithms, and a sparse row's distance corrects that of the centre from zero.
    private static double RoundingPerColumn(Problem problem)
    {
        if (problem.Distance is Bregman)
            return Math.ScaleB(1, -42);
        return Math.ScaleB(1, problem.Rows.IsSparse ? -46 : -50);
    }

    private static int Count(Problem problem, Func<int, bool> holds) =>
        (int)problem.Workers.Sum(problem.RowBlocks, (start, end) =>
            {
                int count = 0;
                for (int i = start; i < end; i++)
                    count += holds(i) ? 1 : 0;
                return count;
            });
}
