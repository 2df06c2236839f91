using System.Diagnostics;
using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>
/// Pinned rows, or a selection of them. Every algorithm is written against this one class: whether the values are
/// float or double, dense or sparse, is settled by well-predicted branches in <see cref="Row"/>.
/// </summary>
internal sealed unsafe class Rows(int count, int columns, bool isSingle)
{
    private readonly int storedRows = count;
    private int[]? selection;
    private int selectionStart;
    private double* weights;

    public int Count { get; private set; } = count;

    public int Columns { get; } = columns;

    public bool IsSingle { get; } = isSingle;

    public byte* Values { get; init; }

    public long StrideBytes { get; init; }

    /// <summary>Each dense row's address, where rows are not evenly spaced.</summary>
    public nint[]? Addresses { get; init; }

    public int* Indices { get; init; }

    public RowStarts Starts { get; init; }

    /// <summary>The length of the sparse values and indices.</summary>
    public long Stored { get; init; }

    public double* Weights
    {
        get => weights;
        init => weights = value;
    }

    /// <summary>
    /// Whatever must stay alive for the pointers to be valid, such as the pinned array of a scaled copy.
    /// </summary>
    public object? Owner { get; init; }

    public bool IsSparse => Starts.Exist;

    public bool IsWeighted => Weights is not null;

    /// <summary>The values that a row stores on average: the unit in which work is estimated.</summary>
    public int MeanLength => IsSparse ? (int)Math.Clamp(Stored / Math.Max(storedRows, 1), 1, Columns) : Columns;

    /// <summary>The size of a dense row.</summary>
    public long RowBytes { get; } = (long)columns << (isSingle ? 2 : 3);

    /// <summary>Whether the rows are dense, and each begins where the one before ends.</summary>
    public bool IsContiguous => !IsSparse && selection is null && Addresses is null && StrideBytes == RowBytes;

    /// <summary>Whether the rows are dense, and too many to stay in the processor's own caches.</summary>
    public bool WorthPrefetching => !IsSparse && storedRows * RowBytes > 1 << 22;

    /// <summary>About how much memory the rows take.</summary>
    public long Bytes => (long)Count * MeanLength * ((IsSingle ? 4 : 8) + (IsSparse ? 4 : 0));

    public Row this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (!Starts.Exist)
                return new Row(Address(row), null, Columns, IsSingle);
            int source = Source(row);
            long start = Starts[source];
            return Row.Sparse(
                Values + (start << (IsSingle ? 2 : 3)),
                Indices + start,
                (int)(Starts[source + 1] - start),
                IsSingle
            );
        }
    }

    /// <summary>The first value of a dense row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Address(int row)
    {
        Debug.Assert(!IsSparse);
        return Addresses is null ? Values + Source(row) * StrideBytes : (byte*)Addresses[Source(row)];
    }

    /// <summary>
    /// The addresses of some dense rows. Entries from <paramref name="count"/> up to <paramref name="total"/> repeat
    /// the first.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public void GetAddresses(int* rows, int count, byte** addresses, int total)
    {
        Debug.Assert(!IsSparse && count > 0 && count <= total);
        Debug.Assert(!new ReadOnlySpan<int>(rows, count).ContainsAnyExceptInRange(0, Count - 1));
        byte* first = Values;
        long stride = StrideBytes;
        nint r = 0;
        if (selection is null && Addresses is null)
        {
            for (; r < count; r++)
                addresses[r] = first + rows[r] * stride;
        }
        for (; r < count; r++)
            addresses[r] = Address(rows[r]);
        for (; r < total; r++)
            addresses[r] = addresses[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int row) => Weights is null ? 1 : Weights[Source(row)];

    /// <summary>
    /// Starts to load a row that is wanted soon. The processor cannot foresee the rows of a selection.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int row)
    {
        if (WorthPrefetching)
            CpuCache.Prefetch(Address(row), RowBytes, most: 32 * CpuCache.Line);
    }

    /// <summary>The row's number in the data set that it was selected from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Source(int row)
    {
        Debug.Assert((uint)row < (uint)Count);
        return selection is null ? row : selection[selectionStart + row];
    }

    /// <summary>
    /// A view of the rows that a range of <paramref name="rows"/> names. No value is copied, and that range must not
    /// change while the view is used.
    /// </summary>
    public Rows Select(int[] rows, int start, int count)
    {
        Debug.Assert(!rows.AsSpan(start, count).ContainsAnyExceptInRange(0, Count - 1) || count == 0);
        var view = (Rows)MemberwiseClone();
        view.Count = count;
        view.selection = rows;
        view.selectionStart = start;
        if (selection is not null)
        {
            view.selection = new int[count];
            view.selectionStart = 0;
            for (int i = 0; i < count; i++)
                view.selection[i] = Source(rows[start + i]);
        }
        return view;
    }

    /// <inheritdoc cref="Select(int[], int, int)"/>
    public Rows Select(int[] rows) => Select(rows, 0, rows.Length);

    public Rows WithoutWeights()
    {
        var view = (Rows)MemberwiseClone();
        view.weights = null;
        return view;
    }

    /// <summary>
    /// Dense rows over a pinned copy of <paramref name="values"/>: for small derived data, such as centres to be
    /// clustered.
    /// </summary>
    public static Rows CopyOf(ReadOnlySpan<double> values, int columns, ReadOnlySpan<double> weights = default)
    {
        double[] copy = GC.AllocateUninitializedArray<double>(values.Length + weights.Length, pinned: true);
        values.CopyTo(copy);
        weights.CopyTo(copy.AsSpan(values.Length));
        fixed (double* first = copy)
        {
            return new Rows(values.Length / columns, columns, isSingle: false)
            {
                Values = (byte*)first,
                StrideBytes = (long)columns * sizeof(double),
                Weights = weights.IsEmpty ? null : first + values.Length,
                Owner = copy,
            };
        }
    }
}
