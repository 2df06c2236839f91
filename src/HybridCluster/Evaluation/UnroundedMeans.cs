namespace HybridCluster;

/// <summary>
/// A clustering's centres as they would be without rounding. A mean is the stored centre c plus a residual r, which the
/// sums of twice the precision still know; far from the origin it matters. Only squared Euclidean distances use it.
/// </summary>
internal sealed class UnroundedMeans
{
    private const double Roundoff = 1.0 / (1L << 53);

    private readonly Clustering clustering;
    private readonly Centers? residuals;

    public UnroundedMeans(Clustering clustering)
    {
        this.clustering = clustering;
        if (clustering.Problem.Geometry is not Euclidean || clustering.Rule is not ClusterSums sums)
            return;
        var centers = clustering.Centers;
        residuals = new Centers(centers.Count, centers.Columns);
        clustering.Problem.Team.For(centers.Count, 16L * centers.Values.Length, (j, _) =>
        {
            double mass = sums.Mass(j), massLow = sums.MassWithout(j, mass);
            for (int column = 0; column < centers.Columns && mass > 0; column++)
                residuals[j][column] = (sums.SumWithout(j, column, mass, centers[j][column]) - massLow * centers[j][column]) / mass;
        });
    }

    /// <summary>|x - c - r|^2, in the columns that the row stores; in the others r is a share 2^-53 of the difference.</summary>
    public double Distance(Row row, int cluster)
    {
        double distance = clustering.Ruler.Distance(row, cluster);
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
        var (problem, columns) = (clustering.Problem, clustering.Centers.Columns);
        double[] costs = clustering.ClusterCosts();
        double cost = Compensated.Sum(costs), summation = Math.Pow(2 * Roundoff * problem.Rows.Count, 2);
        double mass = problem.Team.Sum(problem.RowBlocks, (start, end) =>
        {
            double sum = 0;
            for (int i = start; i < end; i++)
                sum += problem.Rows.Weight(i);
            return sum;
        });
        double share = (problem.Rows.IsSparse ? clustering.Ruler.Rounding : (columns + 10) * Roundoff) + summation;
        double underflow = (mass * columns + problem.Rows.Count) * double.Epsilon;
        if (residuals is null)
            return (cost, problem.Geometry switch { Manhattan => share * cost + underflow, Cosine => 4 * (columns + 10) * Roundoff * mass + summation * cost, _ => null });

        // Rounding a mean by r adds mass |r|^2. The sums know r to within a share of the cluster's own values.
        double added = 0, doubt = 0;
        for (int j = 0; j < costs.Length; j++)
        {
            double weight = ((ClusterSums)clustering.Rule).Mass(j), excess = weight * DenseKernels.Dot(residuals[j], residuals[j]);
            double unknown = 4 * summation * (Math.Sqrt(weight) * Math.Sqrt(DenseKernels.Dot(clustering.Centers[j], clustering.Centers[j])) + Math.Sqrt(costs[j]));
            added += excess;
            doubt += unknown * (2 * Math.Sqrt(excess) + unknown);
        }
        return (Math.Max(0, cost - added), share * cost + (columns + costs.Length + 10) * Roundoff * added + doubt + underflow);
    }
}
