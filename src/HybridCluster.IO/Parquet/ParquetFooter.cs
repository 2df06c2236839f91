using System.Buffers.Binary;

namespace HybridCluster.IO;

/// <summary>The two things that are done to a Parquet file's footer before Arrow's reader sees it.</summary>
/// <remarks>The numbers of the fields are those of parquet.thrift, in the format's specification.</remarks>
internal static class ParquetFooter
{
    private const int Schema = 2;
    private const int RowGroups = 4;
    private const int PhysicalType = 1;

    /// <summary>Refuses a schema so deep that following it by recursion could overflow the stack.</summary>
    public static void CheckDepth(Input input)
    {
        const int ChildCount = 5;

        // The elements come parent first. For each open group, this holds the children that are still to come.
        List<long> open = [];
        foreach (var element in Thrift.Parse(Read(input), lastId: Schema)[Schema]?.Items ?? [])
        {
            if (open.Count > 0)
                open[^1]--;
            open.Add(element[ChildCount]?.Integer ?? 0);
            if (open.Count > Limits.Nesting)
                throw input.Refuse($"its columns are nested more than {Limits.Nesting} deep, which is the limit.");
            while (open is [.., <= 0])
                open.RemoveAt(open.Count - 1);
        }
    }

    /// <summary>The file with a new footer, which declares every INT32 column to be a plain INT64.</summary>
    /// <remarks>
    /// DuckDB takes the deltas of 32-bit integers in 64 bits, so they may need 33, and Arrow refuses those. The delta
    /// encoding is otherwise the same for both types. Read as INT64 and cut to 32 bits, such a column is right whether
    /// its writer let the deltas wrap or not.
    /// </remarks>
    public static Stream WithWideIntegers(Input input)
    {
        const int Columns = 1;
        const int ColumnMetaData = 3;
        var footer = Thrift.Parse(Read(input));

        // The converted type, scale, precision and logical type would not fit INT64; nor would the statistics.
        foreach (var element in footer[Schema]?.Items ?? [])
            Widen(element, [6, 7, 8, 10]);
        foreach (var group in footer[RowGroups]?.Items ?? [])
        {
            foreach (var chunk in group[Columns]?.Items ?? [])
                Widen(chunk[ColumnMetaData], [12]);
        }

        var tail = new MemoryStream();
        footer.Write(tail);
        byte[] end = [0, 0, 0, 0, .. "PAR1"u8];
        BinaryPrimitives.WriteInt32LittleEndian(end, (int)tail.Length);
        tail.Write(end);
        return new JoinedStream(input.Rewind(), tail.ToArray());
    }

    private static void Widen(Thrift? description, int[] unfitting)
    {
        const int Int32 = 1;
        const int Int64 = 2;
        if (description?[PhysicalType] is not { Integer: Int32 } type)
            return;
        type.Integer = Int64;
        description.Items.RemoveAll(field => Array.IndexOf(unfitting, field.Id) >= 0);
    }

    // A file ends in its footer, the footer's length, and PAR1.
    private static byte[] Read(Input input)
    {
        byte[] end = new byte[8];
        input.Rewind(Math.Max(input.Length - end.Length, 0)).ReadExactly(end);
        int length = BinaryPrimitives.ReadInt32LittleEndian(end);
        if (!end.AsSpan().EndsWith("PAR1"u8) || length < 0 || length > input.Length - end.Length)
            throw new InvalidDataException("It has no footer, so it is cut short or encrypted.");
        byte[] footer = new byte[length];
        input.Rewind(input.Length - end.Length - length).ReadExactly(footer);
        return footer;
    }
}
