using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>A model bound to an input schema. The output is the input's columns, the label and the score.</summary>
internal sealed class ScoreMapper : IRowToRowMapper
{
    private const string SetId = "ScoreColumnSetId";

    public ScoreMapper(KMeansModel model, DataViewSchema inputSchema, DataViewSchema.Column features)
    {
        if (InputColumns.Width(features) != model.Columns)
        {
            throw new InvalidInputException(
                $"The model has {model.Columns} features, but the column '{features.Name}' has "
                    + $"{InputColumns.Width(features)}."
            );
        }
        Model = model;
        Features = features;
        InputSchema = inputSchema;

        var schema = new DataViewSchema.Builder();
        schema.AddColumns(inputSchema);
        schema.AddColumn("PredictedLabel", new KeyDataViewType(typeof(uint), model.K), Annotations("PredictedLabel"));
        schema.AddColumn("Score", new VectorDataViewType(NumberDataViewType.Single, model.K), Annotations("Score"));
        OutputSchema = schema.ToSchema();
    }

    public KMeansModel Model { get; }

    public DataViewSchema.Column Features { get; }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        dependingColumns
            .Select(column => column.Index < InputSchema.Count ? column.Index : Features.Index)
            .Distinct()
            .Select(index => InputSchema[index]);

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new ScoredRow(this, input, activeColumns);

    // By these, ML.NET's evaluators know the columns of one scorer. Each scorer in a pipeline takes the next number.
    private DataViewSchema.Annotations Annotations(string valueKind)
    {
        uint set = 1 + InputSchema.Select(SetOf).Max();
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddPrimitiveValue("ScoreColumnKind", TextDataViewType.Instance, "Clustering".AsMemory());
        annotations.AddPrimitiveValue(SetId, new KeyDataViewType(typeof(uint), int.MaxValue), set);
        annotations.AddPrimitiveValue("ScoreValueKind", TextDataViewType.Instance, valueKind.AsMemory());
        return annotations.ToAnnotations();
    }

    private static uint SetOf(DataViewSchema.Column column)
    {
        uint set = 0;
        if (column.Annotations.Schema.GetColumnOrNull(SetId)?.Type.RawType == typeof(uint))
            column.Annotations.GetValue(SetId, ref set);
        return set;
    }
}
