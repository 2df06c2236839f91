using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Storage;

namespace HybridCluster;

/// <summary>A flat clustering: each row belongs to its nearest centre, and of equally near ones to the first.</summary>
public sealed class KMeansModel : ClusterModel
{
    private CenterDistances? denseDistances;
    private CenterDistances? sparseDistances;
    private SingleRowSearch? singleRowSearch;

    internal KMeansModel(Preprocessing preprocessing, Centers centers, double outlierDistance = double.PositiveInfinity)
        : base(preprocessing, centers) => OutlierDistance = outlierDistance;

    /// <summary>
    /// A row farther than this from its nearest centre is labelled -1. It is infinite unless the fit set outliers
    /// aside.
    /// </summary>
    public double OutlierDistance { get; }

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
        using var context = CallContext.ToApply(data, Preprocessing, new(threads, null, null, cancellation));
        if ((long)data.Rows * K > Array.MaxLength)
            throw new InvalidInputException(
                $"{data.Rows} rows times {K} centres are more distances than an array holds: pass fewer rows at a time."
            );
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

    private SingleRowSearch SingleRowSearch
    {
        get
        {
            if (Volatile.Read(ref singleRowSearch) is { } known)
                return known;
            var kernels = TileKernels.For(InstructionSets.Chosen);
            var search = new SingleRowSearch(Preprocessing.Distance, DistancesFor(sparseRows: false), kernels);
            Volatile.Write(ref singleRowSearch, search);
            return search;
        }
    }

    internal override StoredModel ToStored() => new(Preprocessing, ScaledCenters) { OutlierDistance = OutlierDistance };

    /// <summary>Two threads may each build one; they are alike, and either is kept.</summary>
    internal CenterDistances DistancesFor(bool sparseRows) =>
        Volatile.Read(ref sparseRows ? ref sparseDistances : ref denseDistances) ?? Publish(sparseRows);

    internal override int[] Assign(Problem problem) =>
        Assign(problem, DistancesFor(problem.Rows.IsSparse), OutlierDistance);

    internal static int[] Assign(Problem problem, CenterDistances centerDistances, double outlierDistance)
    {
        int[] labels = new int[problem.Rows.Count];

        // A few rows do not repay laying the centres out for the filter.
        for (int i = 0; labels.Length <= 8 && i < labels.Length; i++)
            labels[i] = centerDistances.Nearest(problem.Rows[i]);
        if (labels.Length > 8)
            labels = NearestSearch.Label(problem, centerDistances);
        if (outlierDistance < double.PositiveInfinity)
        {
            double[] distances = problem.Distances(centerDistances, labels);
            for (int i = 0; i < labels.Length; i++)
                labels[i] = distances[i] > outlierDistance ? -1 : labels[i];
        }
        return labels;
    }

    internal override int Assign(in Row row)
    {
        var centerDistances = DistancesFor(sparseRows: false);
        int nearest = SingleRowSearch.Nearest(row);
        return OutlierDistance < double.PositiveInfinity && centerDistances.Distance(row, nearest) > OutlierDistance
            ? -1
            : nearest;
    }

    private CenterDistances Publish(bool sparseRows)
    {
        var centerDistances = Preprocessing.Distance.Measure(ScaledCenters, sparseRows).Ready();
        Volatile.Write(ref sparseRows ? ref sparseDistances : ref denseDistances, centerDistances);
        return centerDistances;
    }
}
