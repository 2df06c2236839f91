using System.Diagnostics;
using System.Runtime.CompilerServices;
using ParquetSharp;

namespace HybridCluster.IO;

/// <summary>
/// Goes through one leaf in one row group, a batch at a time. Parquet stores the values that are present, and two
/// levels for every item: the repetition level is 0 where a row starts, and the definition level tells a value from a
/// null.
/// </summary>
internal sealed class ParquetChunk(ParquetFile file, ParquetLeaf leaf, RowGroupReader group) : IDisposable
{
    private const int BatchItems = 2048;

    private readonly ColumnReader reader = group.Column(leaf.Index);
    private readonly short[] definitions = new short[BatchItems];
    private readonly short[] repetitions = new short[BatchItems];

    // The batch's values: an array of the physical type, and the same as doubles once they are asked for.
    private Array? values;
    private double[]? numbers;
    private long[]? wide;
    private int itemCount;
    private int valueCount;
    private int item;
    private int value;

    private bool IsPresent => definitions[item] == leaf.PresentLevel;

    /// <summary>Reads the numbers of the next row, with NaN for nulls, as far as there is room.</summary>
    /// <returns>How many there are; 0 for a null and for an empty list.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ReadNumbers(Span<double> target)
    {
        numbers ??= new double[BatchItems];
        if (!HasItem())
            throw Miscounted();
        bool startsWithValue = IsPresent;
        int count = 0;
        do
        {
            double number = IsPresent ? numbers[value++] : double.NaN;
            item++;
            if (count < target.Length)
                target[count] = number;
            count++;
        } while (ContinuesRow());
        return count == 1 && !startsWithValue ? 0 : count;
    }

    /// <summary>Reads the values of the next row. A null or an empty list gives one null.</summary>
    public List<object?> ReadValues()
    {
        if (!HasItem())
            throw Miscounted();
        List<object?> row = [];
        do
        {
            row.Add(IsPresent ? Value(value++) : null);
            item++;
        } while (ContinuesRow());
        return row;
    }

    /// <summary>Refuses a chunk that has more rows than its group.</summary>
    public void ExpectEnd()
    {
        if (HasItem())
            throw Miscounted();
    }

    /// <summary>Writes all items, levels and values as they are, to a column of the same type.</summary>
    public void CopyTo(ColumnWriter writer)
    {
        while (NextBatch())
        {
            switch (values)
            {
                case bool[] stored:
                    Write(writer, stored);
                    break;
                case int[] stored:
                    Write(writer, stored);
                    break;
                case long[] stored:
                    Write(writer, stored);
                    break;
                case Int96[] stored:
                    Write(writer, stored);
                    break;
                case float[] stored:
                    Write(writer, stored);
                    break;
                case double[] stored:
                    Write(writer, stored);
                    break;
                case ByteArray[] stored:
                    Write(writer, stored);
                    break;
                case FixedLenByteArray[] stored:
                    Write(writer, stored);
                    break;
            }
        }
    }

    /// <summary>Moves past the rest of this batch to the next. Returns false at the end.</summary>
    public bool NextBatch()
    {
        file.Input.Cancellation.ThrowIfCancellationRequested();
        item = 0;
        value = 0;
        try
        {
            values = reader switch
            {
                ColumnReader<long> deltas when leaf.Type.Physical == PhysicalType.Int32 => ReadNarrowed(deltas),
                ColumnReader<bool> typed => Read(typed, values),
                ColumnReader<int> typed => Read(typed, values),
                ColumnReader<long> typed => Read(typed, values),
                ColumnReader<Int96> typed => Read(typed, values),
                ColumnReader<float> typed => Read(typed, values),
                ColumnReader<double> typed => Read(typed, values),
                ColumnReader<ByteArray> typed => Read(typed, values),
                _ => Read((ColumnReader<FixedLenByteArray>)reader, values),
            };
            if (numbers is not null)
                Convert(numbers.AsSpan(0, valueCount));
        }
        catch (Exception failure) when (failure is ParquetException or InvalidDataException)
        {
            itemCount = 0;
            throw file.Unreadable(leaf, failure.Message, failure);
        }
        return itemCount > 0;
    }

    public void Dispose()
    {
        reader.Dispose();
        group.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasItem() => item < itemCount || NextBatch();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ContinuesRow() => leaf.ListDepth > 0 && HasItem() && repetitions[item] != 0;

    private InvalidInputException Miscounted() => file.Unreadable(leaf, "Its rows are not those of the footer.");

    private T[] Read<T>(ColumnReader<T> typed, Array? room)
        where T : unmanaged
    {
        var stored = room as T[] ?? new T[BatchItems];
        itemCount = (int)typed.ReadBatch(BatchItems, definitions, repetitions, stored, out long read);
        valueCount = (int)read;
        if (definitions.AsSpan(0, itemCount).Count((short)leaf.PresentLevel) != valueCount)
            throw new InvalidDataException("A page has fewer values than it promises.");
        return stored;
    }

    private int[] ReadNarrowed(ColumnReader<long> deltas)
    {
        wide = Read(deltas, wide);
        int[] narrow = values as int[] ?? new int[BatchItems];
        for (int i = 0; i < valueCount; i++)
            narrow[i] = (int)wide[i];
        return narrow;
    }

    private void Write<T>(ColumnWriter writer, T[] stored)
        where T : unmanaged => ((ColumnWriter<T>)writer).WriteBatch(itemCount, definitions, repetitions, stored);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert(Span<double> target)
    {
        var type = leaf.Type;
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = type.Physical switch
            {
                PhysicalType.Double => ((double[])values!)[i],
                PhysicalType.Float => ((float[])values!)[i],
                PhysicalType.Int32 => type.Number(((int[])values!)[i]),
                PhysicalType.Int64 => type.Number(((long[])values!)[i]),
                PhysicalType.Boolean => ((bool[])values!)[i] ? 1 : 0,
                _ => type.Number(Bytes(i)),
            };
        }
    }

    private object Value(int index)
    {
        try
        {
            return values switch
            {
                int[] stored => leaf.Type.Value(stored[index]),
                long[] stored => leaf.Type.Value(stored[index]),
                Int96[] stored => ParquetType.Value(stored[index]),
                ByteArray[] or FixedLenByteArray[] => leaf.Type.Value(Bytes(index)),
                _ => values!.GetValue(index)!,
            };
        }
        catch (InvalidDataException failure)
        {
            throw file.Unreadable(leaf, failure.Message, failure);
        }
    }

    private unsafe ReadOnlySpan<byte> Bytes(int index)
    {
        Debug.Assert(index < valueCount, "Arrow keeps the bytes of the current batch alone.");
        return values is ByteArray[] stored
            ? new((byte*)stored[index].Pointer, stored[index].Length)
            : new((byte*)((FixedLenByteArray[])values!)[index].Pointer, leaf.Type.Length);
    }
}
