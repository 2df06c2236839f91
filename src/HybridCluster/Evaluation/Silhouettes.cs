using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// Rousseeuw's silhouette. A few rows at a time meet all rows, cluster after cluster, so no table of distances is held.
/// </summary>
internal static class Silhouettes
{
    private const int Lanes = RowPanel.Lanes;

    /// <summary>
    /// Labels run from -1 to k - 1, and all rows must be on this rank. NaN if fewer than 2 clusters have weight.
    /// </summary>
    public static double Mean(Problem problem, int[] labels, int k, int? sampleSize = null, Rng? rng = null)
    {
        if (!problem.Distance.MeasuresPairs)
            throw new InvalidInputException(
                "The silhouette needs a distance between two rows: use the euclidean, manhattan or cosine metric."
            );
        var rows = problem.Rows;
        var members = new Membership(labels, k, row => rows.Weight(row) > 0);
        if (sampleSize < members.Order.Length)
        {
            int[] sampled = new int[labels.Length];
            sampled.AsSpan().Fill(-1);
            (rng ?? new Rng(0)).Shuffle(members.Order.AsSpan());
            foreach (int row in members.Order.AsSpan(0, sampleSize.Value))
                sampled[row] = labels[row];
            members = new Membership(sampled, k);
        }
        double[] masses = new double[k];
        foreach (int row in members.Order)
            masses[labels[row]] += rows.Weight(row);
        if (k - masses.AsSpan().Count(0) < 2)
            return double.NaN;

        int count = members.Order.Length;
        double[] parts = new double[(count + Lanes - 1) / Lanes];
        var panels = new RowPanel?[problem.Workers.Size];
        problem.Workers.For(
            parts.Length,
            (long)Math.Min(1e18, (double)count * count * rows.MeanLength),
            (part, worker) =>
            {
                var own = members.Order.AsSpan(part * Lanes, Math.Min(Lanes, count - part * Lanes));
                var panel = panels[worker] ?? new RowPanel(problem);
                panels[worker] = panel;
                panel.Load(own);
                parts[part] = SumOf(panel, own, rows, labels, members, masses);
            }
        );
        return Compensated.Sum(parts) / Compensated.Sum(masses);
    }

    private static double SumOf(
        RowPanel panel,
        ReadOnlySpan<int> own,
        Rows rows,
        int[] labels,
        Membership members,
        double[] masses
    )
    {
        Span<double> sums = stackalloc double[Lanes];
        Span<double> inside = stackalloc double[Lanes];
        Span<double> outside = stackalloc double[Lanes];
        outside.Fill(double.PositiveInfinity);
        for (int cluster = 0; cluster < masses.Length; cluster++)
        {
            if (masses[cluster] == 0)
                continue;
            panel.SumDistances(members[cluster], sums);
            for (int lane = 0; lane < own.Length; lane++)
            {
                if (labels[own[lane]] == cluster)
                    inside[lane] = sums[lane];
                else
                    outside[lane] = Math.Min(outside[lane], sums[lane] / masses[cluster]);
            }
        }

        double total = 0;
        for (int lane = 0; lane < own.Length; lane++)
        {
            // A row's other copies are its neighbours at distance 0. A row alone in its cluster scores 0.
            double weight = rows.Weight(own[lane]);
            double others = masses[labels[own[lane]]] - Math.Min(1, weight);
            double a = inside[lane] / others;
            double b = outside[lane];
            total += others > 0 && Math.Max(a, b) > 0 ? weight * (b - a) / Math.Max(a, b) : 0;
        }
        return total;
    }
}
