using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster;

/// <summary>A fitted clustering that can label new rows. It is immutable, and safe to share between threads.</summary>
public abstract partial class ClusterModel
{
    private readonly Centers original;
    private readonly double greatestValue;

    private protected ClusterModel(Preprocessing preprocessing, Centers centers)
    {
        Preprocessing = preprocessing;
        ScaledCenters = centers;
        original = preprocessing.Scaler.ToOriginal(centers);
        greatestValue = RowChecks.Limit(preprocessing.Columns, 1);
    }

    /// <summary>The number of clusters.</summary>
    public int K => ScaledCenters.Count;

    /// <summary>The number of columns.</summary>
    public int Columns => Preprocessing.Columns;

    /// <summary>The training data's column names, if they had any.</summary>
    public IReadOnlyList<string>? ColumnNames => Preprocessing.ColumnNames;

    /// <summary>The distance.</summary>
    public Metric Metric => Preprocessing.Metric;

    /// <summary>The scaling, which the model applies to new rows itself.</summary>
    public Scaling Scaling => Preprocessing.Scaler.Kind;

    /// <summary>
    /// <see cref="K"/> rows of <see cref="Columns"/> values, one after another, in the data's own units.
    /// After a scaling of rows (L1, L2, TfIdf), which cannot be undone, they are centres of the scaled rows.
    /// </summary>
    public ReadOnlyMemory<double> Centers => original.Values;

    internal Preprocessing Preprocessing { get; }

    /// <summary>The centres as distances are measured to them.</summary>
    internal Centers ScaledCenters { get; }

    /// <summary>One row of <see cref="Centers"/>.</summary>
    /// <param name="cluster">The cluster, from 0.</param>
    public ReadOnlySpan<double> Center(int cluster)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)cluster, (uint)K, nameof(cluster));
        return original[cluster];
    }

    /// <summary>The cluster of each row.</summary>
    /// <param name="data">Rows with the model's columns, in the same order, unscaled.</param>
    /// <param name="threads">The most threads to use; 0 for all cores.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The rows do not suit the model.</exception>
    public int[] Predict(Dataset data, int threads = 0, CancellationToken cancellation = default)
    {
        using var context = Open(data, threads, cancellation);
        return Assign(context.Problem);
    }

    /// <summary>
    /// The sum over the rows of weight times distance to the centre of their predicted cluster, in the model's metric
    /// and scaling. Outliers add nothing.
    /// </summary>
    /// <inheritdoc cref="Predict(Dataset, int, CancellationToken)"/>
    public double Cost(Dataset data, int threads = 0, CancellationToken cancellation = default) =>
        PredictWithCost(data, threads, cancellation).Cost;

    internal (int[] Labels, double Cost) PredictWithCost(Dataset data, int threads, CancellationToken cancellation)
    {
        using var context = Open(data, threads, cancellation);
        var problem = context.Problem;
        int[] labels = Assign(problem);
        return (labels, Compensated.Sum(problem.ClusterCosts(problem.Measure(ScaledCenters), labels)));
    }

    /// <summary>Checks and scales rows as the training rows were.</summary>
    internal CallContext Open(Dataset data, int threads, CancellationToken cancellation) =>
        CallContext.ToApply(data, Preprocessing, new(threads, null, null, cancellation));

    /// <summary>Labels rows that have been checked and scaled.</summary>
    internal abstract int[] Assign(Problem problem);
}
