using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>
/// A hash table of dense rows that are equal to the bit. It numbers them as they first occur, and counts their copies.
/// </summary>
internal sealed unsafe class DistinctTable(int columns, bool isSingle)
{
    // The slots of a batch, and then its entries, are fetched together, since each is likely to miss the cache.
    private const int Batch = 64;

    private readonly int words = isSingle ? columns : 2 * columns;

    // Open addressing, at most half full. A slot holds a row's number plus 1, or 0.
    private int[] slots = [];

    // For each distinct row: its words, and then its copies.
    private uint[] entries = [];

    public int Count { get; private set; }

    public int Copies(int number) => (int)entries[number * (words + 1) + words];

    /// <summary>Takes in a range of rows, and writes each one's number at its own place.</summary>
    [MethodImpl(Hot.Code)]
    public void Add(Rows rows, int start, int end, int[] numbers)
    {
        uint** batch = stackalloc uint*[Batch];
        for (; start < end; start += Math.Min(Batch, end - start))
        {
            int count = Math.Min(Batch, end - start);
            for (int b = 0; b < count; b++)
                batch[b] = (uint*)rows.Address(start + b);
            Add(batch, numbers.AsSpan(start, count), haveCopies: false);
        }
    }

    /// <summary>Takes in all rows of another table, and returns their numbers here.</summary>
    [MethodImpl(Hot.Code)]
    public int[] Add(DistinctTable other)
    {
        int[] numbers = new int[other.Count];
        uint** batch = stackalloc uint*[Batch];
        fixed (uint* rows = other.entries)
        {
            for (int start = 0; start < numbers.Length; start += Batch)
            {
                int count = Math.Min(Batch, numbers.Length - start);
                for (int b = 0; b < count; b++)
                    batch[b] = rows + (start + b) * (words + 1L);
                Add(batch, numbers.AsSpan(start, count), haveCopies: true);
            }
        }
        return numbers;
    }

    /// <summary>Makes room for so many distinct rows.</summary>
    [MethodImpl(Hot.Code)]
    public void Reserve(int count)
    {
        if (2 * count <= slots.Length)
            return;
        slots = new int[BitOperations.RoundUpToPowerOf2(2 * (uint)count)];
        Array.Resize(ref entries, checked(slots.Length / 2 * (words + 1)));
        uint mask = (uint)slots.Length - 1;
        fixed (uint* stored = entries)
        {
            for (int number = 0; number < Count; number++)
            {
                uint slot = Hash(stored + (long)number * (words + 1), words) & mask;
                while (slots[slot] != 0)
                    slot = (slot + 1) & mask;
                slots[slot] = number + 1;
            }
        }
    }

    /// <summary>A copy of the distinct rows, with their copies as weights.</summary>
    public Rows ToRows()
    {
        long valueWords = ((long)Count * words + 1) & ~1L;
        var buffer = new AlignedBuffer(valueWords + 2L * Count);
        double* weights = (double*)(buffer.Start + valueWords);
        for (int number = 0; number < Count; number++)
        {
            entries.AsSpan(number * (words + 1), words).CopyTo(new(buffer.Start + (long)number * words, words));
            weights[number] = Copies(number);
        }
        return new Rows(Count, columns, isSingle)
        {
            Values = (byte*)buffer.Start,
            StrideBytes = (long)words * sizeof(uint),
            Weights = weights,
            Owner = buffer,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Hash(uint* row, nint length)
    {
        ulong hash = 0;
        for (nint w = 0; w < length; w++)
            hash = (ulong.RotateLeft(hash, 29) ^ row[w]) * 0x9E3779B97F4A7C15;
        return (uint)(((hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93) >> 32);
    }

    // A row that has copies holds their number after its words, as an entry does.
    [SkipLocalsInit]
    [MethodImpl(Hot.Code)]
    private void Add(uint** rows, Span<int> numbers, bool haveCopies)
    {
        Reserve(Count + numbers.Length);
        uint* firstSlots = stackalloc uint[Batch];
        nint length = words;
        uint mask = (uint)slots.Length - 1;
        fixed (int* table = slots)
        fixed (uint* stored = entries)
        {
            for (int b = 0; b < numbers.Length; b++)
            {
                firstSlots[b] = Hash(rows[b], length) & mask;
                CpuCache.Prefetch(table + firstSlots[b]);
            }
            for (int b = 0; b < numbers.Length; b++)
                CpuCache.Prefetch(stored + (table[firstSlots[b]] - 1) * (length + 1));
            for (int b = 0; b < numbers.Length; b++)
            {
                int number = Find(table, stored, firstSlots[b], rows[b]);
                stored[number * (length + 1) + length] += haveCopies ? rows[b][length] : 1;
                numbers[b] = number;
            }
        }
    }

    // A row that is not there is entered, with no copies yet.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int* table, uint* stored, uint slot, uint* row)
    {
        nint length = words;
        for (; table[slot] != 0; slot = (slot + 1) & ((uint)slots.Length - 1))
        {
            uint* entry = stored + (table[slot] - 1) * (length + 1);
            uint difference = 0;
            for (nint w = 0; w < length; w++)
                difference |= row[w] ^ entry[w];
            if (difference == 0)
                return table[slot] - 1;
        }
        Unsafe.CopyBlock(stored + Count * (length + 1), row, (uint)length * sizeof(uint));
        Count++;
        table[slot] = Count;
        return Count - 1;
    }
}
