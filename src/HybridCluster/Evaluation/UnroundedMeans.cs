using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Evaluation;

/// <summary>
/// A clustering's centres as they would be without rounding. A mean is the stored centre c plus a residual r, which the
/// sums of twice the precision still know; far from the origin it matters. Only divergences, whose centres are means,
/// have one.
/// </summary>
internal sealed class UnroundedMeans
{
    private const double Roundoff = Compensated.Roundoff;

    private readonly Clustering clustering;
    private readonly Centers? residuals;

    public UnroundedMeans(Clustering clustering)
    {
        this.clustering = clustering;
        if (clustering.Problem.Distance is not (Euclidean or Bregman) || clustering.Rule is not ClusterSums sums)
            return;
        var centers = clustering.Centers;
        residuals = new Centers(centers.Count, centers.Columns);
        clustering.Problem.Workers.For(centers.Count, 16L * centers.Values.Length, (j, _) =>
        {
            double mass = sums.Mass(j);
            double massLow = sums.MassWithout(j, mass);
            if (mass <= 0)
                return;
            for (int column = 0; column < centers.Columns; column++)
                residuals[j][column] =
                    (sums.SumWithout(j, column, mass, centers[j][column]) - massLow * centers[j][column]) / mass;
        });
    }

    /// <summary>
    /// |x - c - r|^2, with r in the columns that the row stores; in the others it is a share 2^-53 of the difference.
    /// For other divergences, an estimate that errs on the given side, 1 or -1.
    /// </summary>
    public double Distance(Row row, int cluster, int side)
    {
        double distance = clustering.CenterDistances.Distance(row, cluster);
        if (residuals is null)
            return Math.Max(0, distance);
        if (clustering.Problem.Distance is Bregman divergence)
        {
            double step = RoundingStep(divergence, clustering.Centers[cluster], residuals[cluster]);
            return Math.Pow(Math.Max(0, Math.Sqrt(distance) + side * step), 2);
        }
        for (int e = 0; e < row.Length; e++)
        {
            double residual = residuals[cluster][row.Column(e)];
            distance += residual * (residual - 2 * (row.Value(e) - clustering.Centers[cluster][row.Column(e)]));
        }
        return Math.Max(0, distance);
    }

    /// <summary>The cost, and a bound on its error where one is known. docs/guarantees.md derives it.</summary>
    public (double Cost, double? Error) Cost()
    {
        var problem = clustering.Problem;
        var columns = clustering.Centers.Columns;
        double[] costs = clustering.ClusterCosts();
        double cost = Compensated.Sum(costs);
        double summation = Math.Pow(2 * Roundoff * problem.Rows.Count, 2);
        double mass = problem.Workers.Sum(problem.RowBlocks, (start, end) =>
        {
            double sum = 0;
            for (int i = start; i < end; i++)
                sum += problem.Rows.Weight(i);
            return sum;
        });
        double share =
            (problem.Rows.IsSparse ? clustering.CenterDistances.Rounding : (columns + 10) * Roundoff) + summation;
        double underflow = (mass * columns + problem.Rows.Count) * double.Epsilon;
        if (problem.Distance is Manhattan)
            return (cost, share * cost + underflow);
        if (problem.Distance is Cosine)
            return (cost, 4 * (columns + 10) * Roundoff * mass + summation * cost);
        if (residuals is null || problem.Distance is not Euclidean)
            return (cost, null);

        // Rounding a mean by r adds mass |r|^2. The sums know r to within a share of the cluster's own values.
        double added = 0;
        double doubt = 0;
        for (int j = 0; j < costs.Length; j++)
        {
            double weight = ((ClusterSums)clustering.Rule).Mass(j);
            double excess = weight * DenseKernels.Dot(residuals[j], residuals[j]);
            double length = Math.Sqrt(DenseKernels.Dot(clustering.Centers[j], clustering.Centers[j]));
            double unknown = 4 * summation * (Math.Sqrt(weight) * length + Math.Sqrt(costs[j]));
            added += excess;
            doubt += unknown * (2 * Math.Sqrt(excess) + unknown);
        }
        return (
            Math.Max(0, cost - added),
            share * cost + (columns + costs.Length + 10) * Roundoff * added + doubt + underflow
        );
    }

    // The mean lies between the centre and the next double, and a divergence is nearly quadratic over that step.
    private static double RoundingStep(Bregman divergence, ReadOnlySpan<double> center, ReadOnlySpan<double> residual)
    {
        double[] next = center.ToArray();
        for (int column = 0; column < next.Length; column++)
        {
            if (residual[column] > 0)
                next[column] = Math.BitIncrement(next[column]);
            else if (residual[column] < 0)
                next[column] = Math.BitDecrement(next[column]);
        }
        return Math.Sqrt(Math.Abs(divergence.Divergence(next, center)));
    }
}
