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
    private const double Roundoff = 1.0 / (1L << 53);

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
            for (int column = 0; column < centers.Columns && mass > 0; column++)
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
        if (residuals is not null && clustering.Problem.Distance is Bregman metricDistance)
        {
            // The mean lies between c and the next double, and the divergence is nearly quadratic over that step.
            double[] next = clustering.Centers[cluster].ToArray();
            for (int column = 0; column < next.Length; column++)
                next[column] = residuals[cluster][column] switch
                {
                    > 0 => Math.BitIncrement(next[column]),
                    < 0 => Math.BitDecrement(next[column]),
                    _ => next[column],
                };
            double step = Math.Sqrt(Math.Abs(metricDistance.Divergence(next, clustering.Centers[cluster])));
            return Math.Pow(Math.Max(0, Math.Sqrt(distance) + side * step), 2);
        }
        for (int e = 0; residuals is not null && e < row.Length; e++)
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
        if (residuals is null || problem.Distance is not Euclidean)
            return (
                cost,
                problem.Distance switch
                {
                    Manhattan => share * cost + underflow,
                    Cosine => 4 * (columns + 10) * Roundoff * mass + summation * cost,
                    _ => null,
                }
            );

        // Rounding a mean by r adds mass |r|^2. The sums know r to within a share of the cluster's own values.
        double added = 0;
        double doubt = 0;
        for (int j = 0; j < costs.Length; j++)
        {
            double weight = ((ClusterSums)clustering.Rule).Mass(j);
            double excess = weight * DenseKernels.Dot(residuals[j], residuals[j]);
            double unknown =
                4
                * summation
                * (
                    Math.Sqrt(weight) * Math.Sqrt(DenseKernels.Dot(clustering.Centers[j], clustering.Centers[j]))
                    + Math.Sqrt(costs[j])
                );
            added += excess;
            doubt += unknown * (2 * Math.Sqrt(excess) + unknown);
        }
        return (
            Math.Max(0, cost - added),
            share * cost + (columns + costs.Length + 10) * Roundoff * added + doubt + underflow
        );
    }
}
