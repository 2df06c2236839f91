using System.Numerics;
using Parquet.Data;
using Parquet.Schema;

namespace HybridCluster.IO;

/// <summary>
/// One field of a row group as Parquet stores it: the values that are present, and a pair of levels for every item.
/// The repetition level is 0 where a row starts, and the definition level is at its greatest where a value is present.
/// </summary>
internal sealed class ParquetColumn : IDisposable
{
    private readonly RawColumnData data;
    private readonly int present;
    private readonly bool repeats;
    private readonly Func<int, double>? number;

    public ParquetColumn(RawColumnData data, DataField field, int levels)
    {
        this.data = data;
        present = field.MaxDefinitionLevel;
        repeats = field.MaxRepetitionLevel > 0;
        Levels = levels;
        (number, Boxed) = data switch
        {
            RawColumnData<double> values => Numeric(values),
            RawColumnData<float> values => Numeric(values),
            RawColumnData<decimal> values => Numeric(values),
            RawColumnData<long> values => Numeric(values),
            RawColumnData<ulong> values => Numeric(values),
            RawColumnData<int> values => Numeric(values),
            RawColumnData<uint> values => Numeric(values),
            RawColumnData<short> values => Numeric(values),
            RawColumnData<ushort> values => Numeric(values),
            RawColumnData<sbyte> values => Numeric(values),
            RawColumnData<byte> values => Numeric(values),
            RawColumnData<ReadOnlyMemory<char>> values => (null, i => values.Values[i].ToString()),
            RawColumnData<ReadOnlyMemory<byte>> values => (null, i => Bytes(values.Values[i].Span)),
            RawColumnData<bool> values => Other(values),
            RawColumnData<DateTime> values => Other(values),
            RawColumnData<DateOnly> values => Other(values),
            RawColumnData<Guid> values => Other(values),
            _ => throw new NotSupportedException(
                $"The column {Wording.Quote(field.Name)} has the type {field.ClrType.Name}."
            ),
        };
    }

    /// <summary>The number of items, present or not.</summary>
    public int Levels { get; }

    public bool IsNumeric => number is not null;

    /// <summary>The value of a given index among those that are present.</summary>
    public Func<int, object> Boxed { get; }

    public double Number(int index) => number!(index);

    public bool IsPresent(int level) => present == 0 || data.DefinitionLevels[level] == present;

    /// <summary>The items of the row that starts at a level.</summary>
    public int RowLength(int level) =>
        !repeats ? 1
        : data.RepetitionLevels[(level + 1)..Levels].IndexOf(0) is >= 0 and var rest ? rest + 1
        : Levels - level;

    public void Dispose() => data.Dispose();

    private static (Func<int, double>?, Func<int, object>) Numeric<T>(RawColumnData<T> values)
        where T : struct, INumberBase<T> => (i => double.CreateTruncating(values.Values[i]), i => values.Values[i]);

    private static (Func<int, double>?, Func<int, object>) Other<T>(RawColumnData<T> values)
        where T : struct => (null, i => values.Values[i]);

    // Older writers do not mark their strings as such.
    private static string Bytes(ReadOnlySpan<byte> bytes) =>
        System.Text.Unicode.Utf8.IsValid(bytes)
            ? System.Text.Encoding.UTF8.GetString(bytes)
            : Convert.ToBase64String(bytes);
}
