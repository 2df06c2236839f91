using HybridCluster.Assignment;
using HybridCluster.Execution;

namespace HybridCluster;

public sealed partial class KMeansModel
{
    /// <summary>
    /// The distance from every row to every centre, in the model's metric (so squared, for the Euclidean one) and after
    /// its scaling.
    /// </summary>
    /// <param name="data">Rows with the model's columns, in the same order, unscaled.</param>
    /// <param name="threads">The most threads to use; 0 for all cores.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>For each row in turn, <see cref="ClusterModel.K"/> distances.</returns>
    /// <exception cref="InvalidInputException">The rows do not suit the model.</exception>
    public double[] Distances(Dataset data, int threads = 0, CancellationToken cancellation = default)
    {
        using var context = Open(data, threads, cancellation);
        CheckFitsArray(data.Rows, K);
        var rows = context.Problem.Rows;
        var centerDistances = DistancesFor(rows.IsSparse);
        double[] distances = new double[data.Rows * K];
        context.Problem.Workers.For(Blocks.Of(rows.Count, 2L * K * rows.MeanLength), (start, end) =>
        {
            for (int v = start * K; v < end * K; v++)
                distances[v] = centerDistances.Distance(rows[v / K], v % K);
        });
        return distances;
    }

    /// <summary>
    /// Each row's few nearest centres, exactly and in order, without a table of all distances. Of equally near centres
    /// the first comes first. <see cref="OutlierDistance"/> plays no part.
    /// </summary>
    /// <param name="data">Rows with the model's columns, in the same order, unscaled.</param>
    /// <param name="count">How many centres for each row, from 1 to <see cref="ClusterModel.K"/>.</param>
    /// <param name="threads">The most threads to use; 0 for all cores.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>
    /// For each row in turn, <paramref name="count"/> clusters, and their distances as <see cref="Distances"/> has
    /// them.
    /// </returns>
    /// <exception cref="InvalidInputException">The rows or the count do not suit the model.</exception>
    public (int[] Clusters, double[] Distances) Nearest(
        Dataset data,
        int count,
        int threads = 0,
        CancellationToken cancellation = default
    )
    {
        if (count < 1 || count > K)
        {
            throw new InvalidInputException(
                $"The {count} nearest centres were asked for, but the model has {K}. Ask for 1 to {K}."
            );
        }
        using var context = Open(data, threads, cancellation);
        CheckFitsArray(data.Rows, count);
        return Nearest(context.Problem, count);
    }

    /// <summary>The same for rows that have been checked and scaled.</summary>
    internal (int[] Clusters, double[] Distances) Nearest(Problem problem, int count)
    {
        var rows = problem.Rows;
        var centerDistances = DistancesFor(rows.IsSparse);
        int[] clusters = NearestCenters.Find(problem, centerDistances, count);
        double[] distances = new double[clusters.Length];
        problem.Workers.For(Blocks.Of(rows.Count, 2L * count * rows.MeanLength), (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                // Near ties are ordered by the plain sum, whose last bit may differ from this one's.
                double distance = 0;
                for (int v = row * count; v < (row + 1) * count; v++)
                {
                    distance = Math.Max(distance, centerDistances.Distance(rows[row], clusters[v]));
                    distances[v] = distance;
                }
            }
        });
        return (clusters, distances);
    }

    private static void CheckFitsArray(int rows, int centers)
    {
        if ((long)rows * centers <= Array.MaxLength)
            return;
        throw new InvalidInputException(
            $"{rows} rows times {centers} centres are more distances than an array holds: pass fewer rows at a time."
        );
    }
}
