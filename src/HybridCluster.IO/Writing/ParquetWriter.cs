using System.Globalization;
using ParquetSharp;
using ParquetSharp.Schema;

namespace HybridCluster.IO;

/// <summary>Writes rows of values as Parquet, each column in the narrowest type that holds all of its values.</summary>
internal static class ParquetWriter
{
    private const int CellsInGroup = 1 << 22;

    /// <summary>The types that can hold a value.</summary>
    [Flags]
    private enum Fits
    {
        Text = 0,
        Boolean = 1,
        Int32 = 2,
        Int64 = 4,
        Single = 8,
        Double = 16,
        Timestamp = 32,
        Numbers = Int32 | Int64 | Single | Double,
        Any = Boolean | Numbers | Timestamp,
    }

    public static ParquetFileWriter Open(Stream stream, GroupNode schema, Dictionary<string, string> notes)
    {
        using var builder = new WriterPropertiesBuilder();
        using var properties = builder.Compression(Compression.Snappy).Build();
        return new(stream, schema, properties, notes, leaveOpen: true);
    }

    /// <param name="stream">The file.</param>
    /// <param name="rows">The names and then the rows, which are gone through twice.</param>
    public static void Write(Stream stream, IEnumerable<object?[]> rows)
    {
        string[] names = Distinct(rows.First());
        var types = new Fits[names.Length];
        Array.Fill(types, Fits.Any);
        foreach (object?[] row in rows.Skip(1))
        {
            for (int column = 0; column < row.Length; column++)
                types[column] &= TypesOf(row[column]);
        }

        // The lowest flag is the narrowest type. A column without values is text.
        types = Array.ConvertAll(types, all => all == Fits.Any ? Fits.Text : (Fits)((int)all & -(int)all));
        using var schema = Column.CreateSchemaNode([.. names.Zip(types, Declare)]);
        using var writer = Open(stream, schema, []);
        foreach (object?[][] group in rows.Skip(1).Chunk(Math.Max(CellsInGroup / names.Length, 1)))
        {
            using var columns = writer.AppendRowGroup();
            for (int column = 0; column < names.Length; column++)
            {
                using var target = columns.NextColumn();
                WriteColumn(target, types[column], Array.ConvertAll(group, row => row[column]));
            }
        }
        writer.Close();
    }

    /// <summary>Names that other readers accept: none is empty, and none comes twice.</summary>
    private static string[] Distinct(object?[] header)
    {
        HashSet<string> taken = [];
        string[] names = new string[header.Length];
        for (int column = 0; column < names.Length; column++)
        {
            string name = Wording.Cell(header[column]) is { Length: > 0 } given ? given : $"column_{column + 1}";
            names[column] = name;
            for (int number = 2; !taken.Add(names[column]); number++)
                names[column] = $"{name}_{number}";
        }
        return names;
    }

    private static Fits TypesOf(object? value) =>
        value switch
        {
            _ when IsMissing(value) => Fits.Any,
            bool => Fits.Boolean,
            int => Fits.Int32 | Fits.Int64 | Fits.Double,
            float => Fits.Single | Fits.Double,
            long or ulong and <= long.MaxValue => Fits.Int64 | Fits.Double,
            double number when double.IsInteger(number) && Math.Abs(number) < 1e15 => Fits.Int64 | Fits.Double,
            double or decimal => Fits.Double,
            DateTime => Fits.Timestamp,
            _ => Fits.Text,
        };

    // A column of text keeps its NA, which may be a name.
    private static bool IsMissing(object? value) =>
        value is null or double.NaN or float.NaN
        || (value is string text && Numbers.TryParseSpecial(text, out double special) && double.IsNaN(special));

    private static Column Declare(string name, Fits type) =>
        type switch
        {
            Fits.Boolean => new Column<bool?>(name),
            Fits.Int32 => new Column<int?>(name),
            Fits.Int64 => new Column<long?>(name),
            Fits.Single => new Column<float?>(name),
            Fits.Double => new Column<double?>(name),
            Fits.Timestamp => new Column<DateTime?>(
                name,
                LogicalType.Timestamp(isAdjustedToUtc: false, TimeUnit.Micros)
            ),
            _ => new Column<string>(name),
        };

    private static void WriteColumn(ColumnWriter target, Fits type, object?[] values)
    {
        switch (type)
        {
            case Fits.Boolean:
                WriteAs<bool>(target, values);
                break;
            case Fits.Int32:
                WriteAs<int>(target, values);
                break;
            case Fits.Int64:
                WriteAs<long>(target, values);
                break;
            case Fits.Single:
                WriteAs<float>(target, values);
                break;
            case Fits.Double:
                WriteAs<double>(target, values);
                break;
            case Fits.Timestamp:
                WriteAs<DateTime>(target, values);
                break;
            default:
                using (var texts = target.LogicalWriter<string?>())
                    texts.WriteBatch(Array.ConvertAll(values, value => value is null ? null : Wording.Cell(value)));
                break;
        }
    }

    private static void WriteAs<T>(ColumnWriter target, object?[] values)
        where T : struct
    {
        using var typed = target.LogicalWriter<T?>();
        typed.WriteBatch(Array.ConvertAll(values, Typed));

        static T? Typed(object? value) =>
            IsMissing(value) ? null : (T)Convert.ChangeType(value!, typeof(T), CultureInfo.InvariantCulture);
    }
}
