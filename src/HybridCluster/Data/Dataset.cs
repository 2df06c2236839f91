using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HybridCluster.Data;

namespace HybridCluster;

/// <summary>
/// Rows of <see cref="float"/> or <see cref="double"/> values, dense or sparse, over the caller's memory.
/// The memory is neither copied nor changed, and must not change while a call that was given the data set runs.
/// </summary>
public sealed unsafe class Dataset
{
    private readonly RowStorage storage;

    private Dataset(
        RowStorage storage,
        ReadOnlyMemory<double> weights = default,
        IReadOnlyList<string>? columnNames = null
    )
    {
        this.storage = storage;
        Weights = weights;
        ColumnNames = columnNames;
    }

    /// <summary>The number of rows.</summary>
    public int Rows => storage.Rows;

    /// <summary>The number of columns.</summary>
    public int Columns => storage.Columns;

    /// <summary>Whether the rows are stored as compressed sparse rows.</summary>
    public bool IsSparse => storage.IsSparse;

    /// <summary>One weight for each row; empty if every row counts once.</summary>
    public ReadOnlyMemory<double> Weights { get; }

    /// <summary>The columns' names, which a model remembers; null if they have none.</summary>
    public IReadOnlyList<string>? ColumnNames { get; }

    /// <summary>Rows that lie one after another in an array.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">Row 0, then row 1, and so on.</param>
    /// <param name="columns">The values in each row.</param>
    public static Dataset Dense<T>(T[] values, int columns)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Dense(new ReadOnlyMemory<T>(values ?? throw new ArgumentNullException(nameof(values))), columns);

    /// <inheritdoc cref="Dense{T}(T[], int)"/>
    public static Dataset Dense<T>(Memory<T> values, int columns)
        where T : unmanaged, IFloatingPointIeee754<T> => Dense((ReadOnlyMemory<T>)values, columns);

    /// <inheritdoc cref="Dense{T}(T[], int)"/>
    public static Dataset Dense<T>(ReadOnlyMemory<T> values, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = RowStorage.Of<T>(values.Length / Math.Max(columns, 1), columns);
        if (values.Length % columns != 0)
            throw new InvalidInputException(
                $"{values.Length} values do not fill rows of {columns} columns: "
                    + $"the last row has {values.Length % columns}."
            );
        return new(shape with { PinValues = values.Pin });
    }

    /// <summary>Rows that are each an array.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="rows">At least one row, all of one length.</param>
    public static Dataset Dense<T>(T[][] rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        var kept = new ReadOnlyMemory<T>[rows.Length];
        for (int i = 0; i < kept.Length; i++)
            kept[i] = rows[i] ?? throw new InvalidInputException(i, null, "the row is null.");
        return Separate(kept);
    }

    /// <summary>Rows that each lie in memory of their own, as embedding clients return them.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="rows">At least one row, all of one length. The list is read once.</param>
    public static Dataset Dense<T>(IEnumerable<ReadOnlyMemory<T>> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        return Separate<T>([.. rows]);
    }

    /// <summary>The rows of a two-dimensional array.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">Indexed by row, then column.</param>
    public static Dataset Dense<T>(T[,] values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(
            RowStorage.Of<T>(values.GetLength(0), values.GetLength(1)) with
            {
                PinValues = () =>
                {
                    var handle = GCHandle.Alloc(values, GCHandleType.Pinned);
                    return new MemoryHandle((void*)handle.AddrOfPinnedObject(), handle);
                },
            }
        );
    }

    /// <summary>Rows in native or mapped memory, which may hold more than 2^31 values.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The first value of row 0. It must stay valid for as long as the data set is used.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The values in each row.</param>
    /// <param name="rowStride">
    /// The distance from one row's start to the next, in values; 0 means <paramref name="columns"/>.
    /// </param>
    /// <param name="owner">
    /// An object that the data set keeps alive, because its collection would free the memory.
    /// </param>
    public static Dataset Dense<T>(T* values, int rows, int columns, long rowStride = 0, object? owner = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = RowStorage.Of<T>(rows, columns);
        long stride = rowStride == 0 ? columns : rowStride;
        if (stride < columns || stride > nint.MaxValue / sizeof(T) / Math.Max(rows, 1))
            throw new InvalidInputException(
                $"A row stride of {rowStride} cannot hold {rows} rows of {columns} columns."
            );
        return new(
            shape with
            {
                PinValues = Unmoving(values, rows > 0, nameof(values)),
                Stride = stride,
                Owner = owner,
            }
        );
    }

    /// <summary>
    /// Compressed sparse rows. A row's entries may come in any order and may be zero, but no column may come twice.
    /// </summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The stored values, row after row.</param>
    /// <param name="columnIndices">The column of each stored value, from 0.</param>
    /// <param name="rowStarts">
    /// Where each row starts in <paramref name="values"/>, and then where the last one ends.
    /// </param>
    /// <param name="columns">The number of columns.</param>
    public static Dataset Sparse<T>(T[] values, int[] columnIndices, long[] rowStarts, int columns)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Sparse(new ReadOnlyMemory<T>(values), columnIndices, rowStarts, columns);

    /// <inheritdoc cref="Sparse{T}(T[], int[], long[], int)"/>
    public static Dataset Sparse<T>(
        ReadOnlyMemory<T> values,
        ReadOnlyMemory<int> columnIndices,
        ReadOnlyMemory<long> rowStarts,
        int columns
    )
        where T : unmanaged, IFloatingPointIeee754<T> => SparseOver(values, columnIndices, rowStarts, columns);

    /// <summary>Compressed sparse rows with 32-bit row starts, as SciPy and Eigen have them.</summary>
    /// <inheritdoc cref="Sparse{T}(T[], int[], long[], int)"/>
    [OverloadResolutionPriority(-1)] // Row starts written as a list of numbers fit both widths.
    public static Dataset Sparse<T>(T[] values, int[] columnIndices, int[] rowStarts, int columns)
        where T : unmanaged, IFloatingPointIeee754<T> => SparseOver<T, int>(values, columnIndices, rowStarts, columns);

    /// <inheritdoc cref="Sparse{T}(T[], int[], int[], int)"/>
    [OverloadResolutionPriority(-1)]
    public static Dataset Sparse<T>(
        ReadOnlyMemory<T> values,
        ReadOnlyMemory<int> columnIndices,
        ReadOnlyMemory<int> rowStarts,
        int columns
    )
        where T : unmanaged, IFloatingPointIeee754<T> => SparseOver(values, columnIndices, rowStarts, columns);

    /// <summary>
    /// Compressed sparse rows in native or mapped memory, which must stay valid for as long as the data set is used.
    /// </summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The stored values, row after row.</param>
    /// <param name="columnIndices">The column of each stored value, from 0.</param>
    /// <param name="rowStarts">
    /// Where each row starts in <paramref name="values"/>, and then where the last one ends.
    /// </param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="stored">The length of <paramref name="values"/> and of <paramref name="columnIndices"/>.</param>
    /// <param name="owner">
    /// An object that the data set keeps alive, because its collection would free the memory.
    /// </param>
    public static Dataset Sparse<T>(
        T* values,
        int* columnIndices,
        long* rowStarts,
        int rows,
        int columns,
        long stored,
        object? owner = null
    )
        where T : unmanaged, IFloatingPointIeee754<T> =>
        SparseOver(values, columnIndices, rowStarts, rows, columns, stored, owner);

    /// <summary>Compressed sparse rows in native or mapped memory, with 32-bit row starts.</summary>
    /// <inheritdoc cref="Sparse{T}(T*, int*, long*, int, int, long, object?)"/>
    [OverloadResolutionPriority(-1)]
#pragma warning disable RS0026 // The overloads differ in a parameter that is not optional.
    public static Dataset Sparse<T>(
        T* values,
        int* columnIndices,
        int* rowStarts,
        int rows,
        int columns,
        long stored,
        object? owner = null
    )
#pragma warning restore RS0026
        where T : unmanaged, IFloatingPointIeee754<T> =>
        SparseOver(values, columnIndices, rowStarts, rows, columns, stored, owner);

    /// <summary>
    /// The same rows with weights. A weight of n acts as n copies of the row; a row of weight 0 gets a label but does
    /// not affect the centres or the cost.
    /// </summary>
    /// <param name="weights">One finite weight, zero or more, for each row.</param>
    public Dataset WithWeights(ReadOnlyMemory<double> weights) =>
        weights.Length == Rows
            ? new(storage, weights, ColumnNames)
            : throw new InvalidInputException(
                $"There are {weights.Length} weights for {Rows} rows: give one for each row."
            );

    internal Dataset WithoutWeights() => new(storage, default, ColumnNames);

    /// <summary>The same rows with named columns.</summary>
    /// <param name="names">One name for each column.</param>
    public Dataset WithColumnNames(IEnumerable<string> names)
    {
        string[] copy = [.. names];
        return copy.Length == Columns && Array.IndexOf(copy, null) < 0
            ? new(storage, Weights, copy.AsReadOnly())
            : throw new InvalidInputException(
                $"There are {copy.Count(name => name is not null)} names for {Columns} columns: "
                    + "give one for each column."
            );
    }

    /// <summary>Writes one row, with its zeros, as doubles.</summary>
    /// <param name="row">The row, from 0.</param>
    /// <param name="destination">Room for <see cref="Columns"/> values.</param>
    public void CopyRow(int row, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, Columns, nameof(destination));
        using var pinned = new PinnedRows(storage, default, row, 1);
        if (IsSparse)
            RowChecks.CheckSparseRow(pinned.Rows, 0, row);
        pinned.Rows[0].CopyTo(destination[..Columns]);
    }

    /// <summary>Dense rows in memory that needs to exist only while it is pinned, such as a mapped file.</summary>
    internal static Dataset Pinned(Func<MemoryHandle> pin, int rows, int columns, long stride, bool isSingle) =>
        new(new RowStorage(rows, columns, isSingle) { PinValues = pin, Stride = stride });

    /// <summary>Fixes the memory in place for the length of a call.</summary>
    internal PinnedRows Pin(long spareBytes = 0) => new(storage, Weights, 0, Rows, spareBytes);

    private static Dataset SparseOver<T, TStart>(
        ReadOnlyMemory<T> values,
        ReadOnlyMemory<int> columnIndices,
        ReadOnlyMemory<TStart> rowStarts,
        int columns
    )
    {
        if (rowStarts.IsEmpty)
            throw new InvalidInputException(
                "The row starts are empty: give one for each row, and then the end of the last row."
            );
        if (values.Length != columnIndices.Length)
            throw new InvalidInputException(
                $"There are {values.Length} values but {columnIndices.Length} column indices: "
                    + "give one index for each value."
            );
        return new(
            RowStorage.Of<T>(rowStarts.Length - 1, columns) with
            {
                PinValues = values.Pin,
                PinIndices = columnIndices.Pin,
                PinStarts = rowStarts.Pin,
                HasNarrowStarts = typeof(TStart) == typeof(int),
                Stored = values.Length,
            }
        );
    }

    private static Dataset SparseOver<T, TStart>(
        T* values,
        int* columnIndices,
        TStart* rowStarts,
        int rows,
        int columns,
        long stored,
        object? owner
    )
        where T : unmanaged
        where TStart : unmanaged =>
        new(
            RowStorage.Of<T>(rows, columns) with
            {
                PinValues = Unmoving(values, stored > 0, nameof(values)),
                PinIndices = Unmoving(columnIndices, stored > 0, nameof(columnIndices)),
                PinStarts = Unmoving(rowStarts, true, nameof(rowStarts)),
                HasNarrowStarts = typeof(TStart) == typeof(int),
                Stored = stored,
                Owner = owner,
            }
        );

    private static Dataset Separate<T>(ReadOnlyMemory<T>[] rows)
        where T : unmanaged
    {
        if (rows.Length == 0)
            throw new InvalidInputException("The data have no rows.");
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i].Length != rows[0].Length)
                throw new InvalidInputException(
                    i,
                    null,
                    $"it has {rows[i].Length} values, but row 0 has {rows[0].Length}. All rows need the same length."
                );
        }
        return new(RowStorage.Of<T>(rows.Length, rows[0].Length) with { Separate = new SeparateRows<T>(rows) });
    }

    private static Func<MemoryHandle> Unmoving(void* pointer, bool needed, string name)
    {
        if (pointer is null && needed)
            throw new InvalidInputException($"The pointer {name} is null.");
        return () => new MemoryHandle(pointer);
    }
}
