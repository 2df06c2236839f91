using System.Text.Json.Nodes;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace HybridCluster.IO;

/// <summary>
/// What writers note beside a Parquet schema. Arrow and Spark keep a schema of their own there, which tells categories,
/// time zones and vectors, and which must name every column of the file.
/// </summary>
internal static class ParquetNotes
{
    private const string Arrow = "ARROW:schema";
    private const string Spark = "org.apache.spark.sql.parquet.row.metadata";

    /// <summary>The notes for the same table with one more column, of 32-bit integers.</summary>
    public static Dictionary<string, string> WithColumn(IReadOnlyDictionary<string, string> notes, string name)
    {
        Dictionary<string, string> result = [];
        foreach (var (key, note) in notes)
        {
            try
            {
                if (key == Arrow)
                    result[key] = ExtendArrowSchema(note, name);
                else if (key == Spark)
                    result[key] = ExtendSparkSchema(note, name);
                else if (!key.Contains("schema", StringComparison.OrdinalIgnoreCase))
                    result[key] = note;
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                // Without the note, readers go by the Parquet schema, which is whole.
            }
        }
        return result;
    }

    private static string ExtendArrowSchema(string note, string name)
    {
        using var reader = new ArrowStreamReader(Convert.FromBase64String(note));
        var column = new Apache.Arrow.Field(name, Int32Type.Default, nullable: false);
        var schema = new Apache.Arrow.Schema([.. reader.Schema.FieldsList, column], reader.Schema.Metadata);
        var message = new MemoryStream();
        using (var writer = new ArrowStreamWriter(message, schema))
            writer.WriteStart();
        return Convert.ToBase64String(message.ToArray());
    }

    private static string ExtendSparkSchema(string note, string name)
    {
        var schema = JsonNode.Parse(note)!;
        JsonNode column = new JsonObject
        {
            ["name"] = name,
            ["type"] = "integer",
            ["nullable"] = false,
            ["metadata"] = new JsonObject(),
        };
        schema["fields"]!.AsArray().Add(column);
        return schema.ToJsonString();
    }
}
