using System.Buffers;

namespace HybridCluster.Data;

/// <summary>Where a data set's values are, and how to fix them in place.</summary>
internal sealed record RowStorage(int Rows, int Columns, bool IsSingle)
{
    /// <summary>Values from one dense row's start to the next.</summary>
    public long Stride { get; init; } = Columns;

    /// <summary>The length of a sparse matrix's values and indices.</summary>
    public long Stored { get; init; }

    public Func<MemoryHandle>? PinValues { get; init; }

    public Func<MemoryHandle>? PinIndices { get; init; }

    public Func<MemoryHandle>? PinStarts { get; init; }

    /// <summary>Whether the row starts have 32 bits, and not 64.</summary>
    public bool HasNarrowStarts { get; init; }

    /// <summary>For rows that each lie in memory of their own, in place of <see cref="PinValues"/>.</summary>
    public SeparateRows? Separate { get; init; }

    public object? Owner { get; init; }

    public bool IsSparse => PinStarts is not null;

    public static RowStorage Of<T>(int rows, int columns)
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
            throw new InvalidInputException(
                $"Values of type {typeof(T).Name} are not supported: convert them to float or double."
            );
        if (columns < 1)
            throw new InvalidInputException($"The data have {columns} columns: at least 1 is needed.");
        if (rows < 0)
            throw new InvalidInputException($"The number of rows is {rows}: it cannot be negative.");
        return new(rows, columns, typeof(T) == typeof(float));
    }
}
