using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>Finds the columns that k-means reads, and refuses those of another type.</summary>
internal static class InputColumns
{
    public static DataViewSchema.Column Features(DataViewSchema schema, string name)
    {
        var column = Find(schema, name);
        if (column.Type is VectorDataViewType { IsKnownSize: true } vector && IsSingle(vector.ItemType))
            return column;
        throw new InvalidInputException(
            $"The column '{name}' is of type {column.Type}, but features must be a vector of Single of known size. "
                + "Make one with Transforms.Concatenate or Conversion.ConvertType."
        );
    }

    public static DataViewSchema.Column Weights(DataViewSchema schema, string name)
    {
        var column = Find(schema, name);
        if (IsSingle(column.Type))
            return column;
        throw new InvalidInputException(
            $"The column '{name}' is of type {column.Type}, but weights must be Single. Use Conversion.ConvertType."
        );
    }

    public static int Width(DataViewSchema.Column features) => ((VectorDataViewType)features.Type).Size;

    /// <summary>Whether no value is infinite or NaN, which is ML.NET's mark for a missing one.</summary>
    public static bool IsWhole(in VBuffer<float> features)
    {
        foreach (float value in features.GetValues())
        {
            if (!float.IsFinite(value))
                return false;
        }
        return true;
    }

    /// <summary>A source may give a vector of another length than its schema says, such as a null array.</summary>
    public static void CheckLength(in VBuffer<float> features, int width, long row)
    {
        if (features.Length != width)
            throw new InvalidInputException(row, null, $"it has {features.Length} features, but {width} are needed.");
    }

    private static bool IsSingle(DataViewType type) => type.Equals(NumberDataViewType.Single);

    private static DataViewSchema.Column Find(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name)
        ?? throw new InvalidInputException(
            $"There is no column '{name}'. The data have: {string.Join(", ", schema.Select(c => c.Name).Distinct())}."
        );
}
