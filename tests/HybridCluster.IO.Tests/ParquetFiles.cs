using Apache.Arrow;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace HybridCluster.IO.Tests;

/// <summary>Writes Parquet files as pyarrow does, with the same C++ writer.</summary>
internal static class ParquetFiles
{
    public static byte[] Of(
        (string Name, IArrowArray Values)[] columns,
        Action<WriterPropertiesBuilder>? choose = null,
        string? pandas = null
    )
    {
        var schema = new Schema(
            columns.Select(column => new Apache.Arrow.Field(column.Name, column.Values.Data.DataType, nullable: true)),
            pandas is null ? null : [new("pandas", pandas)]
        );
        using var builder = new WriterPropertiesBuilder();
        choose?.Invoke(builder);
        using var properties = builder.Build();
        using var arrowBuilder = new ArrowWriterPropertiesBuilder();
        using var arrowProperties = arrowBuilder.StoreSchema().Build();
        var bytes = new MemoryStream();
        using (var writer = new FileWriter(bytes, schema, properties, arrowProperties))
        {
            writer.WriteRecordBatch(new(schema, columns.Select(column => column.Values), columns[0].Values.Length));
            writer.Close();
        }
        return bytes.ToArray();
    }

    public static DoubleArray Doubles(params double[] values) => new DoubleArray.Builder().AppendRange(values).Build();

    public static Int32Array Integers(params int[] values) => new Int32Array.Builder().AppendRange(values).Build();

    /// <summary>Lists of the items, which start at the given offsets; the last offset is the end.</summary>
    public static ListArray Lists(IArrowArray items, params int[] offsets) =>
        new(
            new Apache.Arrow.Types.ListType(items.Data.DataType),
            offsets.Length - 1,
            new ArrowBuffer.Builder<int>().AppendRange(offsets).Build(),
            items,
            ArrowBuffer.Empty
        );

    public static StructArray Structs(params (string Name, IArrowArray Values)[] fields) =>
        new(
            new Apache.Arrow.Types.StructType([
                .. fields.Select(field => new Apache.Arrow.Field(field.Name, field.Values.Data.DataType, true)),
            ]),
            fields[0].Values.Length,
            fields.Select(field => field.Values),
            ArrowBuffer.Empty
        );
}
