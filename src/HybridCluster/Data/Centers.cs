namespace HybridCluster.Data;

/// <summary>A table of k points in double precision, one after another.</summary>
internal sealed class Centers(double[] values, int columns)
{
    public Centers(int count, int columns)
        : this(Allocate(count, columns), columns) { }

    public double[] Values { get; } = values;

    public int Columns { get; } = columns;

    public int Count { get; } = values.Length / columns;

    public Span<double> this[int center] => Values.AsSpan(center * Columns, Columns);

    public Centers Clone() => new((double[])Values.Clone(), Columns);

    /// <summary>The first centres; this table itself if that is all of them.</summary>
    public Centers First(int count) => count == Count ? this : new(Values[..(count * Columns)], Columns);

    /// <summary>A new table of these centres and then the others.</summary>
    public Centers Append(Centers others) => new([.. Values, .. others.Values], Columns);

    /// <summary>A new table of the centres named, in that order.</summary>
    public Centers Select(ReadOnlySpan<int> centers)
    {
        var selected = new Centers(centers.Length, Columns);
        for (int j = 0; j < centers.Length; j++)
            this[centers[j]].CopyTo(selected[j]);
        return selected;
    }

    private static double[] Allocate(int count, int columns) =>
        (long)count * columns <= Array.MaxLength
            ? new double[count * columns]
            : throw new InvalidInputException(
                $"{count} centres of {columns} columns are more values than an array holds: ask for fewer clusters."
            );
}
