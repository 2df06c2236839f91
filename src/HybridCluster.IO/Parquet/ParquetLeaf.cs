using ParquetSharp;
using ParquetSharp.Schema;

namespace HybridCluster.IO;

/// <summary>How many values a leaf has in a row.</summary>
internal enum LeafShape
{
    One,

    /// <summary>The items of a plain list.</summary>
    List,

    /// <summary>A part of a map, of a variant, of a list of structs or of a list of lists.</summary>
    Nested,
}

/// <summary>A column as Parquet stores it: the values at one leaf of the schema's tree.</summary>
/// <param name="Index">Its place among the leaves.</param>
/// <param name="Root">The place of the top-level field that it belongs to.</param>
/// <param name="Name">The names on the way to it, between points, without those that only wrap a list's items.</param>
/// <param name="Shape">How many values it has in a row.</param>
/// <param name="Type">What they mean.</param>
/// <param name="PresentLevel">The definition level of a value that is present.</param>
/// <param name="ListDepth">The lists that it lies within.</param>
internal sealed record ParquetLeaf(
    int Index,
    int Root,
    string Name,
    LeafShape Shape,
    ParquetType Type,
    int PresentLevel,
    int ListDepth
)
{
    public static List<ParquetLeaf> All(SchemaDescriptor schema)
    {
        List<ParquetLeaf> leaves = [];
        var roots = schema.GroupNode.Fields;
        for (int root = 0; root < roots.Length; root++)
            Visit(roots[root], root, roots[root].Name, LeafShape.One);
        return leaves;

        void Visit(Node node, int root, string name, LeafShape shape)
        {
            bool repeats = node.Repetition == Repetition.Repeated;
            if (node is not GroupNode group)
            {
                var column = schema.Column(leaves.Count);
                var type = ParquetType.Of(column);
                shape = repeats ? Deeper(shape) : shape;
                leaves.Add(
                    new(leaves.Count, root, name, shape, type, column.MaxDefinitionLevel, column.MaxRepetitionLevel)
                );
            }
            else if (
                group.ConvertedType == ConvertedType.List
                && group.Fields is [{ Repetition: Repetition.Repeated } items]
            )
            {
                // Since 2015 the item is wrapped in a repeated group. Before, the item itself was repeated.
                var item = Unwrap(items, group.Name);
                Visit(
                    item,
                    root,
                    name,
                    item.Repetition == Repetition.Repeated && item == items ? shape : Deeper(shape)
                );
            }
            else
            {
                bool isMap = group.ConvertedType is ConvertedType.Map or ConvertedType.MapKeyValue && !repeats;
                var inner = repeats || IsVariant(group) || shape != LeafShape.One ? LeafShape.Nested : shape;
                foreach (var child in group.Fields)
                    Visit(child, root, isMap ? name : $"{name}.{child.Name}", inner);
            }
        }
    }

    // A variant holds any value, as JSON does. A writer may store those of one type apart, and they are no column.
    private static bool IsVariant(GroupNode group) =>
        group.Fields is [PrimitiveNode { Name: "metadata", PhysicalType: PhysicalType.ByteArray }, ..] fields
        && Array.Exists(fields, field => field.Name == "typed_value");

    private static LeafShape Deeper(LeafShape shape) => shape == LeafShape.One ? LeafShape.List : LeafShape.Nested;

    // By the format's rules for old files, a group of these names is a struct although it has one field.
    private static Node Unwrap(Node items, string listName)
    {
        bool isStruct = items.Name == "array" || items.Name == $"{listName}_tuple";
        return items is GroupNode { Fields: [var item] } && !isStruct ? item : items;
    }
}
