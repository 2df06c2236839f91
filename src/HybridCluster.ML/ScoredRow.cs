using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>An input row with its label and its score, each worked out when it is asked for.</summary>
internal sealed class ScoredRow(ScoreMapper mapper, DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns)
    : DataViewRow
{
    private readonly HashSet<int> active = [.. activeColumns.Select(column => column.Index)];
    private readonly KMeansModel model = mapper.Model;
    private ValueGetter<VBuffer<float>>? getFeatures;
    private VBuffer<float> features;

    public override long Position => input.Position;

    public override long Batch => input.Batch;

    public override DataViewSchema Schema => mapper.OutputSchema;

    public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

    public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        if (!IsColumnActive(column))
            throw new InvalidOperationException($"The column '{column.Name}' is not active.");
        if (column.Index < mapper.InputSchema.Count)
            return input.GetGetter<TValue>(mapper.InputSchema[column.Index]);
        getFeatures ??= input.GetGetter<VBuffer<float>>(mapper.Features);
        Delegate getter =
            column.Index == mapper.InputSchema.Count
                ? new ValueGetter<uint>(GetLabel)
                : new ValueGetter<VBuffer<float>>(GetScore);
        return getter as ValueGetter<TValue>
            ?? throw new InvalidOperationException($"The column '{column.Name}' holds no {typeof(TValue).Name}.");
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            input.Dispose();
        base.Dispose(disposing);
    }

    // Keys count from 1, and 0 is the missing one. So an outlier's -1 becomes missing.
    private void GetLabel(ref uint label)
    {
        int cluster = -1;
        if (ReadFeatures())
            cluster = features.IsDense ? model.Predict(features.GetValues()) : model.Predict(OneRow(), threads: 1)[0];
        label = (uint)(cluster + 1);
    }

    private void GetScore(ref VBuffer<float> score)
    {
        double[]? distances = ReadFeatures() ? model.Distances(OneRow(), threads: 1) : null;
        var editor = VBufferEditor.Create(ref score, model.K);
        for (int cluster = 0; cluster < model.K; cluster++)
            editor.Values[cluster] = distances is null ? float.NaN : (float)distances[cluster];
        score = editor.Commit();
    }

    /// <summary>False if one is missing.</summary>
    private bool ReadFeatures()
    {
        getFeatures!(ref features);
        InputColumns.CheckLength(features, model.Columns, Position);
        return InputColumns.IsWhole(features);
    }

    private Dataset OneRow()
    {
        float[] values = features.GetValues().ToArray();
        return features.IsDense
            ? Dataset.Dense(values, model.Columns)
            : Dataset.Sparse(values, features.GetIndices().ToArray(), [0, values.Length], model.Columns);
    }
}
