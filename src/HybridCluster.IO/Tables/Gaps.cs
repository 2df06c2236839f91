namespace HybridCluster.IO;

/// <summary>Refuses, drops or fills in missing values.</summary>
internal static unsafe class Gaps
{
    private const int BlockRows = 256;

    /// <summary>Leaves no NaN in the features. Returns the rows that were kept, or null if all were.</summary>
    public static int[]? Resolve(
        Table table,
        Shards shards,
        ReadOptions options,
        List<Notice> notices,
        CancellationToken cancellation
    )
    {
        var matrix = table.Features;
        bool drop = options.Missing == MissingValues.Drop;

        // The search also brings a mapped file's pages in. For one too large to stay in memory that would be a wasted
        // pass, and the library's own entry check finds the NaN.
        bool search =
            options.Missing != MissingValues.Error
            || !matrix.IsView
            || Limits.FitsInMemory(matrix.Start(matrix.Rows) * matrix.ValueSize);
        List<int> gapped = [];
        for (int row = 0; row < matrix.Rows && (search || table.Weights.Count > 0); row++)
        {
            cancellation.ThrowIfCancellationRequested();

            // Gaps are rare, so a block of rows is searched as one run first.
            int block = (int)Math.Min(row + (long)BlockRows, matrix.Rows);
            if (row % BlockRows == 0 && table.Weights.Count == 0 && FirstGap(matrix, row, block) < 0)
            {
                row = block - 1;
                continue;
            }
            bool noWeight = table.Weights.Count > 0 && double.IsNaN(table.Weights[row]);
            if (noWeight && !drop)
                throw new InvalidInputException(
                    $"{shards.Describe(row, null)}: the weight is missing. Fill it in, or use ReadOptions.Missing = MissingValues.Drop to leave out such rows."
                );
            long gap = search ? FirstGap(matrix, row, row + 1) : -1;
            if (gap >= 0 && options.Missing == MissingValues.Error)
                throw new InvalidInputException(
                    $"{shards.Describe(row, matrix.Column(row, gap))}: the value is missing (blank, NA or NaN). Fill it in, or use ReadOptions.Missing = MissingValues.Drop to leave out such rows or ReadOptions.Missing = MissingValues.Mean to use the column's mean."
                );
            if (gap >= 0 || noWeight)
                gapped.Add(row);
        }
        if (gapped.Count == 0)
            return null;

        if (matrix.IsView)
            table.Features = matrix = Copy(matrix, cancellation);
        string first = shards.Describe(
            gapped[0],
            FirstGap(matrix, gapped[0], gapped[0] + 1) is >= 0 and var position
                ? matrix.Column(gapped[0], position)
                : null
        );
        if (!drop)
        {
            notices.Add(
                new(
                    NoticeKind.Reading,
                    $"Filled in {Wording.Count(FillMeans(matrix, shards, cancellation), "missing value")} with the column's mean; the first is at {first}."
                )
            );
            return null;
        }
        if (gapped.Count == matrix.Rows && options.Parts == 1)
            throw new InvalidInputException(
                $"Every row has a missing value, the first at {first}, so ReadOptions.Missing = MissingValues.Drop leaves no rows. Use ReadOptions.Ignore for the columns with many gaps, or ReadOptions.Missing = MissingValues.Mean."
            );
        notices.Add(
            new(
                NoticeKind.Reading,
                $"Left out {Wording.Count(gapped.Count, "row")} of {matrix.Rows} for missing values; the first is at {first}."
            )
        );
        int[] kept = new int[matrix.Rows - gapped.Count];
        for (int row = 0, dropped = 0; row < matrix.Rows; row++)
        {
            if (dropped < gapped.Count && gapped[dropped] == row)
                dropped++;
            else
                kept[row - dropped] = row;
        }
        matrix.Keep(kept);
        return kept;
    }

    private static long FirstGap(Matrix matrix, int firstRow, int endRow)
    {
        long position = matrix.Start(firstRow);
        long end = matrix.End(endRow - 1);
        int shift = matrix.IsSingle ? 2 : 3;
        position += WholeRun(matrix.Values + (position << shift), (end - position) << shift, matrix.IsSingle) >> shift;
        for (; position < end; position++)
        {
            if (double.IsNaN(matrix[position]))
                return position;
        }
        return -1;
    }

    /// <summary>How many bytes come before the first NaN or infinity, in whole steps of 32.</summary>
    /// <remarks>
    /// Adding one to an exponent that is all ones carries into the sign. Plain integers need no compiling at run time.
    /// </remarks>
    private static long WholeRun(byte* values, long bytes, bool isSingle)
    {
        ulong exponents = isSingle ? 0x7F800000_7F800000UL : 0x7FF00000_00000000UL;
        ulong ones = exponents & ~(exponents << 1);
        ulong signs = (exponents << 1) & ~exponents;
        long i = 0;
        for (; i + 32 <= bytes; i += 32)
        {
            ulong* v = (ulong*)(values + i);
            if (
                (
                    (
                        ((v[0] & exponents) + ones)
                        | ((v[1] & exponents) + ones)
                        | ((v[2] & exponents) + ones)
                        | ((v[3] & exponents) + ones)
                    ) & signs
                ) != 0
            )
                break;
        }
        return i;
    }

    private static Matrix Copy(Matrix view, CancellationToken cancellation)
    {
        using (view)
        {
            var copy = new Matrix(view.Columns, view.IsSingle, isSparse: false);
            for (int row = 0; row < view.Rows; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                copy.AddRow(view, row);
            }
            return copy;
        }
    }

    // The zeros that a sparse matrix does not store count towards the mean.
    private static long FillMeans(Matrix matrix, Shards shards, CancellationToken cancellation)
    {
        double[] sums = new double[matrix.Columns];
        int[] gaps = new int[matrix.Columns];
        long filled = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            for (int row = 0; row < matrix.Rows; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                for (long position = matrix.Start(row), end = matrix.End(row); position < end; position++)
                {
                    int column = matrix.Column(row, position);
                    if (!double.IsNaN(matrix[position]))
                    {
                        sums[column] += pass == 0 ? matrix[position] : 0;
                    }
                    else if (pass == 1)
                    {
                        matrix[position] = sums[column] / (matrix.Rows - gaps[column]);
                        filled++;
                    }
                    else if (++gaps[column] == matrix.Rows)
                    {
                        throw new InvalidInputException(
                            $"{shards.Describe(0, column)}: the column has no values, so it has no mean. Leave it out with ReadOptions.Ignore."
                        );
                    }
                }
            }
        }
        return filled;
    }
}
