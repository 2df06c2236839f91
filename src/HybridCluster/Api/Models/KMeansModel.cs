using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Storage;

namespace HybridCluster;

/// <summary>A flat clustering: each row belongs to its nearest centre, and of equally near ones to the first.</summary>
public sealed partial class KMeansModel : ClusterModel
{
    private CenterDistances? denseDistances;
    private CenterDistances? sparseDistances;
    private SingleRowSearch? singleRowSearch;
    private BatchSearch? floatBatches;
    private BatchSearch? doubleBatches;

    internal KMeansModel(Preprocessing preprocessing, Centers centers, double outlierDistance = double.PositiveInfinity)
        : base(preprocessing, centers) => OutlierDistance = outlierDistance;

    /// <summary>
    /// A row farther than this from its nearest centre is labelled -1. It is infinite unless the fit set outliers
    /// aside.
    /// </summary>
    public double OutlierDistance { get; }

    /// <summary>A model of centres that were found elsewhere, as by faiss or scikit-learn.</summary>
    /// <param name="centers">One centre a row. They are copied, with their column names, if they have any.</param>
    /// <param name="metric">
    /// Null for the Euclidean one. The cosine metric gives the centres length 1. The Mahalanobis metric needs its
    /// matrix, from <see cref="Metric.MahalanobisWith"/>.
    /// </param>
    /// <exception cref="InvalidInputException">The centres do not suit the metric.</exception>
    public static KMeansModel FromCenters(Dataset centers, Metric? metric = null)
    {
        ArgumentNullException.ThrowIfNull(centers);
        if (metric == Metric.Mahalanobis)
        {
            throw new InvalidInputException(
                "The mahalanobis metric takes its matrix from the training rows, which centres alone lack. "
                    + "Give the matrix too."
            );
        }
        var settings = new RunSettings(Threads: 1, null, null, default);
        using var context = CallContext.ToFit(centers, metric ?? Metric.Euclidean, Scaling.None, settings);
        var problem = context.Problem;
        var table = new Centers(centers.Rows, centers.Columns);
        for (int j = 0; j < table.Count; j++)
        {
            if (problem.Distance.RowFactor(problem.Rows[j]) == 0)
                throw new InvalidInputException(j, null, "a centre of zeros has no direction for the cosine metric.");
            problem.Distance.CenterAt(problem.Rows[j], table[j]);
        }
        return new(context.Preprocessing, table);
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

    internal override int Assign(in Row row) => UnlessOutlier(row, SingleRowSearch.Nearest(row));

    internal override void Assign(DenseBatch batch, double magnitude, Span<int> labels)
    {
        bool filters = batch.Count >= BatchSearch.LeastRows && Preprocessing.Distance.FilterForm != FilterForm.None;
        if (!filters || !BatchSearchFor(batch.IsSingle).TryLabel(batch, magnitude, labels))
        {
            base.Assign(batch, magnitude, labels);
            return;
        }
        for (int row = 0; OutlierDistance < double.PositiveInfinity && row < batch.Count; row++)
            labels[row] = UnlessOutlier(batch[row], labels[row]);
    }

    private int UnlessOutlier(in Row row, int nearest) =>
        OutlierDistance < double.PositiveInfinity
        && DistancesFor(sparseRows: false).Distance(row, nearest) > OutlierDistance
            ? -1
            : nearest;

    private BatchSearch BatchSearchFor(bool isSingle)
    {
        ref var kept = ref isSingle ? ref floatBatches : ref doubleBatches;
        if (Volatile.Read(ref kept) is { } known)
            return known;
        var search = new BatchSearch(Preprocessing.Distance, DistancesFor(sparseRows: false), isSingle, Tuning.Default);
        return Interlocked.CompareExchange(ref kept, search, null) ?? search;
    }

    private CenterDistances Publish(bool sparseRows)
    {
        var centerDistances = Preprocessing.Distance.Measure(ScaledCenters, sparseRows).Ready();
        Volatile.Write(ref sparseRows ? ref sparseDistances : ref denseDistances, centerDistances);
        return centerDistances;
    }
}
