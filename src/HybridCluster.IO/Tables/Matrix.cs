using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>
/// Dense or sparse rows of floats or doubles that grow at the end, or a read-only view of a file. NaN marks a missing
/// value.
/// </summary>
internal sealed unsafe class Matrix : IDisposable
{
    private readonly NativeBuffer values = new();
    private readonly NativeBuffer indices = new();
    private readonly NativeBuffer starts = new();
    private readonly MappedRange? view;
    private readonly int viewOffset;
    private readonly long viewStride;

    public Matrix(int columns, bool isSingle, bool isSparse)
    {
        Columns = columns;
        IsSingle = isSingle;
        IsSparse = isSparse;
        values.Reserve(1);
        if (!isSparse)
            return;
        indices.Reserve(1);
        starts.Reserve(sizeof(long));
        Starts[0] = 0;
    }

    /// <summary>
    /// Dense rows that lie <paramref name="stride"/> values apart, from byte <paramref name="offset"/> of a mapping.
    /// </summary>
    public Matrix(MappedRange view, int offset, int rows, int columns, long stride, bool isSingle)
    {
        this.view = view;
        viewOffset = offset;
        Rows = rows;
        Columns = columns;
        viewStride = stride;
        IsSingle = isSingle;
    }

    public int Rows { get; private set; }

    /// <summary>The width, which a sparse matrix may learn after its rows.</summary>
    public int Columns { get; set; }

    public bool IsSingle { get; }

    public bool IsSparse { get; }

    public bool IsView => view is not null;

    /// <summary>The file that this is a view of, if any.</summary>
    public MappedRange? Mapping => view;

    public int ValueSize => IsSingle ? sizeof(float) : sizeof(double);

    public byte* Values => view is null ? values.Start : view.Start + viewOffset;

    public int* Indices => (int*)indices.Start;

    public long* Starts => (long*)starts.Start;

    /// <summary>The entries of a sparse matrix, with those of the row that is being added.</summary>
    public long Stored { get; private set; }

    private long Stride => IsView ? viewStride : Columns;

    /// <summary>The value at a position from <see cref="Start"/> up to <see cref="End"/> of some row.</summary>
    public double this[long position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsSingle ? ((float*)Values)[position] : ((double*)Values)[position];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (IsSingle)
                ((float*)values.Start)[position] = (float)value;
            else
                ((double*)values.Start)[position] = value;
        }
    }

    public long Start(int row) => IsSparse ? Starts[row] : row * Stride;

    public long End(int row) => IsSparse ? Starts[row + 1] : row * Stride + Columns;

    public int Column(int row, long position) => IsSparse ? Indices[position] : (int)(position - row * Stride);

    public double At(int row, int column)
    {
        if (!IsSparse)
            return this[Start(row) + column];
        int entry = new ReadOnlySpan<int>(Indices + Start(row), (int)(End(row) - Start(row))).IndexOf(column);
        return entry < 0 ? 0 : this[Start(row) + entry];
    }

    /// <summary>Adds dense rows for the caller to fill, and returns the position of their first value.</summary>
    public long AddRows(long count)
    {
        CheckHeight(Rows + count);
        long start = Start(Rows);
        values.Reserve(Math.Min(start + count * Columns, 1L << 59) * ValueSize);
        Rows += (int)count;
        return start;
    }

    /// <summary>Adds an entry to the sparse row that <see cref="EndRow"/> will close.</summary>
    public void AddEntry(int column, double value)
    {
        values.Reserve((Stored + 1) * ValueSize);
        indices.Reserve((Stored + 1) * sizeof(int));
        Indices[Stored] = column;
        this[Stored++] = value;
    }

    public void EndRow()
    {
        CheckHeight(Rows + 1L);
        starts.Reserve((Rows + 2L) * sizeof(long));
        Starts[++Rows] = Stored;
    }

    /// <summary>Adds a row of another matrix, which if sparse needs this one to be sparse.</summary>
    /// <param name="other">The matrix to copy from.</param>
    /// <param name="row">Its row.</param>
    /// <param name="targets">For each of its columns, the column here or -1; null keeps all in place.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(Matrix other, int row, int[]? targets = null)
    {
        long start = IsSparse ? 0 : AddRows(1);
        long end = other.End(row);
        for (long position = other.Start(row); position < end; position++)
        {
            int column = other.Column(row, position);
            column = targets is null ? column : targets[column];
            if (column < 0)
                continue;
            if (IsSparse)
                AddEntry(column, other[position]);
            else
                this[start + column] = other[position];
        }
        if (IsSparse)
            EndRow();
    }

    /// <summary>Adds all rows of another matrix, which if sparse needs this one to be sparse.</summary>
    public void AddAll(Matrix other, CancellationToken cancellation)
    {
        for (int row = 0; row < other.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            AddRow(other, row);
        }
    }

    /// <summary>Keeps only these rows, given in rising order, by moving them up in place.</summary>
    public void Keep(int[] rows)
    {
        long next = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            long start = Start(rows[i]);
            long length = End(rows[i]) - start;
            Buffer.MemoryCopy(
                Values + start * ValueSize,
                values.Start + next * ValueSize,
                long.MaxValue,
                length * ValueSize
            );
            if (IsSparse)
            {
                Buffer.MemoryCopy(Indices + start, Indices + next, long.MaxValue, length * sizeof(int));
                Starts[i] = next;
            }
            next += length;
        }
        Rows = rows.Length;
        if (!IsSparse)
            return;
        Stored = next;
        Starts[Rows] = next;
    }

    /// <summary>A data set that keeps this matrix alive.</summary>
    public Dataset ToDataset() =>
        (IsSparse, IsSingle) switch
        {
            _ when view is not null => Dataset.Pinned(() => view.Pin(viewOffset), Rows, Columns, Stride, IsSingle),
            (true, true) => Dataset.Sparse((float*)Values, Indices, Starts, Rows, Columns, Stored, this),
            (true, false) => Dataset.Sparse((double*)Values, Indices, Starts, Rows, Columns, Stored, this),
            (false, true) => Dataset.Dense((float*)Values, Rows, Columns, Stride, this),
            (false, false) => Dataset.Dense((double*)Values, Rows, Columns, Stride, this),
        };

    public void Dispose()
    {
        values.Dispose();
        indices.Dispose();
        starts.Dispose();
        view?.Dispose();
    }

    private static void CheckHeight(long rows)
    {
        if (rows > Limits.Rows)
            throw new InvalidInputException(
                $"The data have more than {Limits.Rows} rows, which is the limit for one process. "
                    + "Use fewer, or spread them over processes with ReadOptions.Parts."
            );
    }
}
