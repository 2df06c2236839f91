namespace HybridCluster.Data;

/// <summary>
/// Sparse rows renumbered to the columns that they use. Centres are dense, so hashed features, of which most
/// columns are empty, would otherwise cost far more in centres than in rows. Only the indices are copied.
/// </summary>
internal sealed unsafe class UsedColumns
{
    private readonly int[] originals;
    private readonly int columns;

    private UsedColumns(Rows rows, int[] originals, int[] numbers)
    {
        this.originals = originals;
        columns = rows.Columns;
        int[] indices = GC.AllocateUninitializedArray<int>((int)rows.Stored, pinned: true);
        for (long e = rows.Starts[0]; e < rows.Starts[rows.Count]; e++)
            indices[e] = numbers[rows.Indices[e]];
        fixed (int* first = indices)
        {
            Rows = new Rows(rows.Count, originals.Length, rows.IsSingle)
            {
                Values = rows.Values,
                Indices = first,
                Starts = rows.Starts,
                Stored = rows.Stored,
                Weights = rows.Weights,
                Owner = indices,
            };
        }
    }

    public Rows Rows { get; }

    /// <summary>
    /// For checked rows that are no selection. Null unless they are sparse and leave most of many columns empty.
    /// </summary>
    public static UsedColumns? Of(Rows rows)
    {
        if (!rows.IsSparse || rows.Columns < 1024 || rows.Stored > Math.Min(64L * rows.Columns, Array.MaxLength))
            return null;
        int[] numbers = new int[rows.Columns];
        for (long e = rows.Starts[0]; e < rows.Starts[rows.Count]; e++)
            numbers[rows.Indices[e]] = 1;
        var used = new List<int>();
        for (int column = 0; column < numbers.Length; column++)
        {
            if (numbers[column] == 0)
                continue;
            numbers[column] = used.Count;
            used.Add(column);
        }

        // Two at least, because one column is a case of its own.
        return used.Count >= 2 && used.Count <= rows.Columns / 2 ? new(rows, [.. used], numbers) : null;
    }

    /// <summary>Centres of the renumbered rows, with zeros in the empty columns.</summary>
    public Centers Widen(Centers centers)
    {
        var wide = new Centers(centers.Count, columns);
        for (int j = 0; j < centers.Count; j++)
        {
            for (int column = 0; column < originals.Length; column++)
                wide[j][originals[column]] = centers[j][column];
        }
        return wide;
    }
}
