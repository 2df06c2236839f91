using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.ChoosingK;

/// <summary>
/// Rows that lie far from all the others, and are too few to be a group. They would draw a centre to themselves in
/// every fit, so the search for k leaves them out.
/// </summary>
internal sealed class FarRows
{
    // Far is this many times the radius that holds nine points in ten.
    private const double Radii = 3;

    // This many points that are not far from each other are a group, which the valleys will find.
    private const int LeastGroup = 5;
    private const int MostTried = 64;

    private readonly Problem source;
    private readonly List<int> rows;

    public FarRows(DensitySample sample)
    {
        source = sample.Source;
        rows = sample.Distinct.RowsOf(FarPoints(sample.Points).ConvertAll(point => sample.Origins[point]));
    }

    public int Count => rows.Count;

    /// <summary>Their numbers in the data set, in order.</summary>
    public int[] Numbers => [.. rows.Select(source.Rows.Source)];

    public double Weight => rows.Sum(source.Rows.Weight);

    /// <summary>The problem on all the other rows.</summary>
    public Problem Others() => source.Select([.. Enumerable.Range(0, source.Rows.Count).Except(rows)]);

    /// <summary>
    /// Adds centres for the far rows that would cost more than a whole cluster does on average, since they would drag
    /// the nearest centre away from its rows. Those that lie together share one.
    /// </summary>
    /// <param name="centers">The centres of the other rows.</param>
    /// <param name="others">A sample of the other rows.</param>
    public Centers AddCenters(Centers centers, DistinctRows others)
    {
        if (Count == 0)
            return centers;
        double clusterCost = DenseKernels.Dot(ToNearest(others.Problem, centers), others.Masses) / centers.Count;
        var far = source.Select([.. rows]);
        double[] toClusters = ToNearest(far, centers);
        double[] toAny = toClusters;
        for (int i = 0; i < Count; i++)
        {
            bool isCostly = far.Rows.Weight(i) * toClusters[i] > clusterCost;
            bool isServed = toAny[i] < toClusters[i] / 4;
            if (!isCostly || isServed)
                continue;
            using var alone = Clustering.FromLabels(far.Select([i]), [0], 1);
            centers = centers.Append(alone.Centers);
            toAny = ToNearest(far, centers);
        }
        return centers;
    }

    private static double[] ToNearest(Problem problem, Centers centers)
    {
        var distances = problem.Measure(centers);
        return problem.Distances(distances, NearestSearch.Label(problem, distances));
    }

    private static List<int> FarPoints(Centers points)
    {
        double[] middle = Median(points);
        double[] squares = new double[points.Count];
        for (int i = 0; i < squares.Length; i++)
            squares[i] = DenseKernels.SquaredDistance(points[i], middle);
        double[] sorted = [.. squares];
        Array.Sort(sorted);
        double limit = Radii * Radii * sorted[^(1 + points.Count / 10)];
        if (limit == 0)
            return [];

        double leastTried = sorted[Math.Max(0, sorted.Length - MostTried)];
        var far = new List<int>();
        for (int i = 0; i < squares.Length; i++)
        {
            if (squares[i] > limit && squares[i] >= leastTried && !IsInGroup(points, i, limit))
                far.Add(i);
        }
        return far;
    }

    private static bool IsInGroup(Centers points, int point, double squaredRadius)
    {
        int near = 0;
        for (int other = 0; other < points.Count && near < LeastGroup; other++)
        {
            if (DenseKernels.SquaredDistance(points[point], points[other]) <= squaredRadius)
                near++;
        }
        return near == LeastGroup;
    }

    // Column by column, of evenly spaced points.
    private static double[] Median(Centers points)
    {
        double[] median = new double[points.Columns];
        double[] values = new double[Math.Min(points.Count, 1023)];
        for (int c = 0; c < median.Length; c++)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = points[(int)((long)i * points.Count / values.Length)][c];
            Array.Sort(values);
            median[c] = values[values.Length / 2];
        }
        return median;
    }
}
