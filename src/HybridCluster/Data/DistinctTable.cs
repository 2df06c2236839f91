using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>
/// A hash table of dense rows that are equal to the bit. It numbers them as they first occur, and counts their copies.
/// </summary>
internal sealed unsafe class DistinctTable(int columns, bool isSingle)
{
    // The slots of a batch are fetched together, since each is likely to miss the cache.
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
        uint* hashes = stackalloc uint[Batch];
        while (start < end)
        {
            int count = Math.Min(Batch, end - start);
            Reserve(Count + count);
            fixed (int* table = slots)
            fixed (uint* stored = entries)
            {
                for (int b = 0; b < count; b++)
                {
                    hashes[b] = Hash((uint*)rows.Address(start + b));
                    CpuCache.Prefetch(table + (hashes[b] & (slots.Length - 1)));
                }
                for (int b = 0; b < count; b++)
                    numbers[start + b] = Find(table, stored, hashes[b], (uint*)rows.Address(start + b), copies: 1);
            }
            start += count;
        }
    }

    /// <summary>Takes in all rows of another table, and returns their numbers here.</summary>
    [MethodImpl(Hot.Code)]
    public int[] Add(DistinctTable other)
    {
        int[] numbers = new int[other.Count];
        for (int number = 0; number < numbers.Length; number++)
        {
            Reserve(Count + 1);
            fixed (int* table = slots)
            fixed (
                uint* stored = entries,
                    row = &other.entries[number * (words + 1)]
            )
                numbers[number] = Find(table, stored, Hash(row), row, row[words]);
        }
        return numbers;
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
    private uint Hash(uint* row)
    {
        ulong hash = 0;
        for (nint w = 0; w < words; w++)
            hash = (ulong.RotateLeft(hash, 29) ^ row[w]) * 0x9E3779B97F4A7C15;
        return (uint)(((hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93) >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int* table, uint* stored, uint hash, uint* row, uint copies)
    {
        nint length = words;
        uint mask = (uint)slots.Length - 1;
        for (uint slot = hash & mask; ; slot = (slot + 1) & mask)
        {
            if (table[slot] == 0)
            {
                Unsafe.CopyBlock(stored + Count * (length + 1), row, (uint)length * sizeof(uint));
                Count++;
                table[slot] = Count;
            }
            uint* entry = stored + (table[slot] - 1) * (length + 1);
            uint difference = 0;
            for (nint w = 0; w < length; w++)
                difference |= row[w] ^ entry[w];
            if (difference != 0)
                continue;
            entry[length] += copies;
            return table[slot] - 1;
        }
    }

    [MethodImpl(Hot.Code)]
    private void Reserve(int count)
    {
        if (2 * count <= slots.Length)
            return;
        slots = new int[Math.Max(2 * slots.Length, 4 * Batch)];
        Array.Resize(ref entries, checked(slots.Length / 2 * (words + 1)));
        uint mask = (uint)slots.Length - 1;
        fixed (uint* stored = entries)
        {
            for (int number = 0; number < Count; number++)
            {
                uint slot = Hash(stored + (long)number * (words + 1)) & mask;
                while (slots[slot] != 0)
                    slot = (slot + 1) & mask;
                slots[slot] = number + 1;
            }
        }
    }
}
