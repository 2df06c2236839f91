using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>
/// Adds the columns <c>PredictedLabel</c>, a key from 1, and <c>Score</c>, the distance to each centre. The label is
/// that of <see cref="Model"/>, decided in double precision; it is 0 for an outlier and for a row with a missing
/// feature.
/// </summary>
public sealed class HybridKMeansTransformer : ISingleFeaturePredictionTransformer<KMeansModel>
{
    internal HybridKMeansTransformer(KMeansModel model, string featureColumnName, IReadOnlyList<string> notices)
    {
        Model = model;
        FeatureColumnName = featureColumnName;
        Notices = notices;
    }

    /// <summary>The fitted model, which also works outside ML.NET.</summary>
    public KMeansModel Model { get; }

    /// <summary>The fit's notices, such as of rows that it left out. A saved pipeline has none.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <inheritdoc/>
    public string FeatureColumnName { get; }

    /// <inheritdoc/>
    public DataViewType FeatureColumnType => new VectorDataViewType(NumberDataViewType.Single, Model.Columns);

    bool ITransformer.IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => Mapper(inputSchema).OutputSchema;

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new ScoredView(input, Mapper(input.Schema));
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => Mapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => PipelineFile.Save(this, ctx);

    private ScoreMapper Mapper(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return new(Model, inputSchema, InputColumns.Features(inputSchema, FeatureColumnName));
    }
}
