using System.Buffers;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>
/// A data view's rows in memory. ML.NET makes each row dense or sparse as it likes; the whole is held in the form that
/// is smaller.
/// </summary>
internal sealed class TrainingRows
{
    private readonly int columns;
    private readonly ArrayBufferWriter<float> values = new();
    private readonly ArrayBufferWriter<long> starts = new();
    private readonly ArrayBufferWriter<double> weights = new();

    // Only sparse rows have their indices here.
    private readonly ArrayBufferWriter<int> sparseIndices = new();
    private readonly List<long> leftOut = [];

    public TrainingRows(IDataView view, string featureName, string? weightName)
    {
        var features = InputColumns.Features(view.Schema, featureName);
        columns = InputColumns.Width(features);
        Read(view, features, weightName is null ? null : InputColumns.Weights(view.Schema, weightName));
        if (Count == 0 && leftOut.Count > 0)
            throw new InvalidInputException("Every row has a missing feature. Use Transforms.ReplaceMissingValues.");

        // A sparse value takes twice the room of a dense one.
        long denseLength = (long)Count * columns;
        var data = denseLength <= Math.Min(2L * values.WrittenCount, Array.MaxLength) ? Dense() : Sparse();
        Data = weightName is null ? data : data.WithWeights(weights.WrittenMemory);
    }

    public Dataset Data { get; }

    public string[] Notices =>
        leftOut.Count == 0 ? [] : [$"Rows left out for a missing or infinite feature: {leftOut.Count}."];

    private int Count => starts.WrittenCount - 1;

    /// <summary>Where a row of <see cref="Data"/> was in the view.</summary>
    public long PositionOf(long row)
    {
        foreach (long position in leftOut)
            row += position <= row ? 1 : 0;
        return row;
    }

    private void Read(IDataView view, DataViewSchema.Column features, DataViewSchema.Column? weightColumn)
    {
        using var cursor = view.GetRowCursor(weightColumn is null ? [features] : [features, weightColumn.Value]);
        var getFeatures = cursor.GetGetter<VBuffer<float>>(features);
        var getWeight = weightColumn is null ? null : cursor.GetGetter<float>(weightColumn.Value);
        VBuffer<float> row = default;
        float weight = 0;
        starts.Write([0L]);
        while (cursor.MoveNext())
        {
            getFeatures(ref row);
            InputColumns.CheckLength(row, columns, cursor.Position);
            if (!InputColumns.IsWhole(row))
            {
                leftOut.Add(cursor.Position);
                continue;
            }
            Add(row);
            if (getWeight is null)
                continue;
            getWeight(ref weight);
            weights.Write([(double)weight]);
        }
    }

    private void Add(in VBuffer<float> row)
    {
        if (row.GetValues().Length > Array.MaxLength - values.WrittenCount)
        {
            throw new InvalidInputException(
                "The features have more than 2^31 values, which one array cannot hold. Fit a sample of the rows, "
                    + "or give KMeans.Fit a mapped file."
            );
        }
        values.Write(row.GetValues());
        if (!row.IsDense)
            sparseIndices.Write(row.GetIndices());
        starts.Write([(long)values.WrittenCount]);
    }

    private Dataset Dense()
    {
        if (values.WrittenCount == Count * columns)
            return Dataset.Dense(values.WrittenMemory, columns);
        int[] indices = AllIndices();
        float[] dense = new float[Count * columns];
        for (int row = 0; row < Count; row++)
        {
            for (int entry = Start(row); entry < Start(row + 1); entry++)
                dense[row * columns + indices[entry]] = values.WrittenSpan[entry];
        }
        return Dataset.Dense(dense, columns);
    }

    private Dataset Sparse() => Dataset.Sparse(values.WrittenMemory, AllIndices(), starts.WrittenMemory, columns);

    private int[] AllIndices()
    {
        int[] indices = new int[values.WrittenCount];
        int taken = 0;
        for (int row = 0; row < Count; row++)
        {
            var own = indices.AsSpan(Start(row)..Start(row + 1));
            for (int entry = 0; entry < own.Length; entry++)
                own[entry] = own.Length == columns ? entry : sparseIndices.WrittenSpan[taken++];
        }
        return indices;
    }

    private int Start(int row) => (int)starts.WrittenSpan[row];
}
