using System.Buffers;
using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;

namespace HybridCluster;

/// <summary>A fitted clustering that can label new rows. It is immutable, and safe to share between threads.</summary>
public abstract unsafe partial class ClusterModel
{
    private readonly Centers original;

    private protected ClusterModel(Preprocessing preprocessing, Centers centers)
    {
        Preprocessing = preprocessing;
        ScaledCenters = centers;
        original = preprocessing.Scaler.ToOriginal(centers);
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
        using var context = CallContext.ToApply(data, Preprocessing, new(threads, null, null, cancellation));
        return Assign(context.Problem);
    }

    /// <summary>The cluster of one row. It allocates nothing.</summary>
    /// <param name="row">The model's columns, in the same order, unscaled.</param>
    /// <exception cref="InvalidInputException">The row does not suit the model.</exception>
    public int Predict(ReadOnlySpan<double> row)
    {
        fixed (double* values = row)
            return Predict(new Row(values, null, row.Length, isSingle: false));
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public int Predict(ReadOnlySpan<float> row)
    {
        fixed (float* values = row)
            return Predict(new Row(values, null, row.Length, isSingle: true));
    }

    /// <summary>Labels rows that have been checked and scaled.</summary>
    internal abstract int[] Assign(Problem problem);

    /// <summary>Labels a dense row that has been checked and scaled.</summary>
    internal abstract int Assign(in Row row);

    private int Predict(in Row row)
    {
        if (row.Length != Columns)
            throw new InvalidInputException($"The model has {Columns} columns, but the row has {row.Length}.");
        CheckValues(row);
        if (Scaling == Scaling.None)
        {
            Preprocessing.Distance.CheckRow(row, Columns, 0);
            return Assign(row);
        }
        double[] rented = ArrayPool<double>.Shared.Rent(Columns);
        try
        {
            fixed (double* values = rented)
            {
                var scaled = Row.Dense(values, Columns);
                Preprocessing.Scaler.Apply(row, scaled);
                CheckValues(scaled);
                Preprocessing.Distance.CheckRow(scaled, Columns, 0);
                return Assign(scaled);
            }
        }
        finally
        {
            ArrayPool<double>.Shared.Return(rented);
        }
    }

    private static void CheckValues(in Row row)
    {
        if (!(row.SquaredNorm() < double.MaxValue / 8 / row.Length))
            RowChecks.RefuseAbove(row, RowChecks.Limit(row.Length, 1), 0);
    }
}
