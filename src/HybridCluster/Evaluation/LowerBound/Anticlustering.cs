using HybridCluster.Assignment;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Evaluation;

/// <summary>
/// Cuts the rows into parts that are as like the whole as can be, because a part that differs from it can be clustered
/// more cheaply, and that is lost to the bound. After Croella, Piccialli and Sudoso, "Strong bounds for large-scale
/// Minimum Sum-of-Squares Clustering".
/// </summary>
internal static class Anticlustering
{
    // The importance for which a row gets one more piece.
    private const double PerPiece = 1.5;

    /// <summary>Parts of about <paramref name="size"/> rows. Rows without a direction are in none.</summary>
    /// <param name="problem">The rows.</param>
    /// <param name="labels">A good clustering of them.</param>
    /// <param name="size">The rows that a part should have.</param>
    public static Part[] Cut(Problem problem, int[] labels, int size)
    {
        int[] pieces = Pieces(problem, Importance(problem, labels), size, out int parts);
        List<int>[] clusters = [.. Enumerable.Range(0, labels.Max() + 1).Select(_ => new List<int>())];
        for (int i = 0; i < labels.Length; i++)
            clusters[labels[i]].AddRange(Enumerable.Repeat(i, pieces[i]));
        double PieceWeight(int row) => problem.Rows.Weight(row) / pieces[row];

        int[][] dealt = new int[clusters.Length][];
        problem.Workers.For(clusters.Length, 4096L * labels.Length, (j, _) =>
            dealt[j] = new ClusterDealer(problem, [.. clusters[j]], PieceWeight, parts).Deal()
        );

        // Each cluster goes on where the last one stopped, so the parts are equally large.
        int[] all = [.. dealt.SelectMany(rows => rows)];
        var result = new Part[parts];
        for (int p = 0; p < result.Length; p++)
        {
            int[] rows = new int[(all.Length - p - 1) / parts + 1];
            for (int i = 0; i < rows.Length; i++)
                rows[i] = all[p + i * parts];
            result[p] = new(rows, Array.ConvertAll(rows, PieceWeight), Array.ConvertAll(rows, row => labels[row]));
        }
        return result;
    }

    // Each row's number of pieces. More pieces make more parts, which let the most important rows be cut finer still.
    private static int[] Pieces(Problem problem, double[] importance, int size, out int parts)
    {
        int[] pieces = [.. Enumerable.Range(0, importance.Length).Select(row => problem.Influence(row) > 0 ? 1 : 0)];
        int PartsNeeded() => (int)Math.Max(1, Math.Round(pieces.Sum(count => (double)count) / size));
        for (int round = 0; round < 3; round++)
        {
            int most = PartsNeeded();
            for (int i = 0; i < pieces.Length; i++)
            {
                if (pieces[i] > 0)
                    pieces[i] = (int)Math.Clamp(importance[i] / PerPiece, 1, most);
            }
        }
        parts = PartsNeeded();
        return pieces;
    }

    // A far or heavy row would get a cluster of its own in its part, and a small cluster would be missing from most
    // parts. So such rows are cut into pieces of equal weight, for different parts. A row's importance is its share of
    // the cost and its share of its cluster's weight, scaled to a mean of 1.
    private static double[] Importance(Problem problem, int[] labels)
    {
        int clusters = labels.Max() + 1;
        using var clustering = Clustering.FromLabels(problem, labels, clusters);
        double[] distances = problem.Distances(clustering.CenterDistances, labels);
        double[] masses = problem.SumByCluster(labels, clusters, _ => 1);
        double cost = Compensated.Sum(problem.SumByCluster(labels, clusters, i => distances[i]));
        double[] importance = new double[labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            double weight = problem.Rows.Weight(i);
            double ofCost = cost > 0 ? weight * distances[i] / cost : 0;
            double ofCluster = weight / masses[labels[i]] / clusters;
            importance[i] = labels.Length * (ofCost + ofCluster) / 2;
        }
        return importance;
    }
}
