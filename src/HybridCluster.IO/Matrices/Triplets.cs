using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>
/// Turns entries that come in any order into sparse rows with rising columns. Entries of one cell add up, as in SciPy.
/// </summary>
/// <param name="first">The first row to keep.</param>
/// <param name="rows">The number of rows to keep.</param>
internal sealed unsafe class Triplets(long first, long rows) : IDisposable
{
    private readonly NativeBuffer entries = new();
    private long count;
    private bool ordered = true;

    private Entry* Entries => (Entry*)entries.Start;

    public void Add(long row, long column, double value)
    {
        if ((ulong)(row - first) >= (ulong)rows)
            return;
        entries.Reserve((count + 1) * sizeof(Entry));
        long cell = (row - first) << 32 | column;
        ordered &= count == 0 || Entries[count - 1].Cell <= cell;
        Entries[count] = new(cell, value);
        count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix ToMatrix(int columns, bool isSingle, CancellationToken cancellation)
    {
        using var sorted = ordered ? null : Sort(cancellation);
        Entry* next = sorted is null ? Entries : (Entry*)sorted.Start;
        Entry* end = next + count;
        var matrix = new Matrix(columns, isSingle, isSparse: true);
        for (long row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            while (next < end && next->Cell >> 32 == row)
            {
                var (cell, sum) = *next++;
                while (next < end && next->Cell == cell)
                    sum += next++->Value;
                matrix.AddEntry((int)cell, sum);
            }
            matrix.EndRow();
        }
        return matrix;
    }

    public void Dispose() => entries.Dispose();

    // A counting sort by row, and then a sort within each row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NativeBuffer Sort(CancellationToken cancellation)
    {
        long[] starts = new long[rows + 1];
        for (long i = 0; i < count; i++)
            starts[(Entries[i].Cell >> 32) + 1]++;
        for (long row = 0; row < rows; row++)
            starts[row + 1] += starts[row];
        var buffer = new NativeBuffer();
        buffer.Reserve(count * sizeof(Entry));
        var sorted = (Entry*)buffer.Start;
        for (long i = 0; i < count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            sorted[starts[Entries[i].Cell >> 32]++] = Entries[i];
        }
        entries.Dispose();
        // Each start has moved on to its row's end.
        long start = 0;
        for (long row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            new Span<Entry>(sorted + start, checked((int)(starts[row] - start))).Sort();
            start = starts[row];
        }
        return buffer;
    }

    /// <summary>A value, and its row in the high half of the cell and its column in the low.</summary>
    private readonly record struct Entry(long Cell, double Value) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Cell.CompareTo(other.Cell);
    }
}
