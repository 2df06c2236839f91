namespace HybridCluster.IO;

/// <summary>Refuses, drops or fills in the missing values of a table, which the readers leave as NaN.</summary>
internal sealed unsafe class Gaps(Table table, Shards shards, ReadOptions options, CancellationToken cancellation)
{
    private const int BlockRows = 256;

    /// <summary>The rows that were kept; null if all were.</summary>
    public int[]? Kept { get; private set; }

    private Matrix Features => table.Features;

    /// <summary>Leaves no NaN in the features. Returns what the user should know of that, if anything.</summary>
    public string? Resolve()
    {
        BlankOutMarks();
        var gapped = FindRows();
        if (gapped.Count == 0)
            return null;

        MakeWritable();
        long gap = FirstGap(gapped[0], gapped[0] + 1);
        string first = shards.Describe(gapped[0], gap < 0 ? null : Features.Column(gapped[0], gap));
        if (options.Missing == MissingValues.Mean)
        {
            bool hasOwnMeans = options.TrainingMeans.IsEmpty;
            string filled = Wording.Count(Fill(gapped, hasOwnMeans ? ColumnMeans() : TrainingMeans()), "missing value");
            string whose = hasOwnMeans ? "" : " in the training data";
            return $"Filled in {filled} with the column's mean{whose}; the first is at {first}.";
        }

        int rows = Features.Rows;
        if (gapped.Count == rows && options.Parts == 1)
        {
            throw new InvalidInputException(
                $"Every row has a missing value, the first at {first}, so ReadOptions.Missing = MissingValues.Drop "
                    + "leaves no rows. Use ReadOptions.Ignore for the columns with many gaps, or "
                    + "ReadOptions.Missing = MissingValues.Mean."
            );
        }
        Kept = AllBut(gapped, rows);
        Features.Keep(Kept);
        return $"Left out {Wording.Count(gapped.Count, "row")} of {rows} for missing values; the first is at {first}.";
    }

    private static int[] AllBut(List<int> dropped, int rows)
    {
        int[] kept = new int[rows - dropped.Count];
        int passed = 0;
        for (int row = 0; row < rows; row++)
        {
            if (passed < dropped.Count && dropped[passed] == row)
                passed++;
            else
                kept[row - passed] = row;
        }
        return kept;
    }

    /// <summary>How many bytes come before the first NaN or infinity, in whole steps of 32.</summary>
    /// <remarks>
    /// Adding one to an exponent that is all ones carries into the sign. Plain integers need no compiling at run time.
    /// </remarks>
    private static long FiniteBytes(byte* values, long bytes, bool isSingle)
    {
        ulong exponents = isSingle ? 0x7F800000_7F800000UL : 0x7FF00000_00000000UL;
        ulong ones = exponents & ~(exponents << 1);
        ulong signs = (exponents << 1) & ~exponents;
        long i = 0;
        for (; i + 32 <= bytes; i += 32)
        {
            ulong* words = (ulong*)(values + i);
            ulong low = ((words[0] & exponents) + ones) | ((words[1] & exponents) + ones);
            ulong high = ((words[2] & exponents) + ones) | ((words[3] & exponents) + ones);
            if (((low | high) & signs) != 0)
                break;
        }
        return i;
    }

    /// <summary>Turns the numbers that stand for a missing value into NaN.</summary>
    private void BlankOutMarks()
    {
        var marks = new MissingMarks(options);
        if (!marks.HasNumbers)
            return;
        if (Features.IsSparse && marks.Matches(0, isSingle: false))
        {
            throw shards
                .Sources[0]
                .Input.Refuse(
                    "it is sparse, so nearly all of its values are 0. Take the 0 out of ReadOptions.MissingMarks."
                );
        }

        // A float that stands among doubles, as in Parquet, has been widened by now.
        bool mayBeSingle = Features.IsSingle || !shards.Sources.TrueForAll(source => source is CellSource);
        for (int row = 0; row < Features.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            long length = Features.End(row) - Features.Start(row);
            for (long entry = 0; entry < length; entry++)
            {
                if (!marks.Matches(Features[Features.Start(row) + entry], mayBeSingle))
                    continue;
                MakeWritable();
                Features[Features.Start(row) + entry] = double.NaN;
            }
        }
        for (int row = 0; row < table.Weights.Count; row++)
        {
            if (marks.Matches(table.Weights[row], mayBeSingle))
                table.Weights[row] = double.NaN;
        }
    }

    /// <summary>The rows that lack a value or their weight. Refuses the first, unless the options allow it.</summary>
    private List<int> FindRows()
    {
        // The search also brings a mapped file's pages in. For one too large to stay in memory that would be a wasted
        // pass, and the library's own entry check finds the NaN.
        bool isHuge = Features.IsView && !Limits.FitsInMemory(Features.Start(Features.Rows) * Features.ValueSize);
        bool searchValues = !isHuge || options.Missing != MissingValues.Error;
        List<int> gapped = [];
        for (long start = 0; start < Features.Rows; start += BlockRows)
        {
            cancellation.ThrowIfCancellationRequested();

            // Gaps are rare, so a block of rows is searched as one run first.
            int end = (int)Math.Min(start + BlockRows, Features.Rows);
            bool lacksValues = searchValues && FirstGap((int)start, end) >= 0;
            if (!lacksValues && table.Weights.Count == 0)
                continue;
            for (int row = (int)start; row < end; row++)
            {
                if (LacksWeight(row) || (lacksValues && LacksValue(row)))
                    gapped.Add(row);
            }
        }
        return gapped;
    }

    private bool LacksWeight(int row)
    {
        bool lacks = table.Weights.Count > 0 && double.IsNaN(table.Weights[row]);
        if (lacks && options.Missing != MissingValues.Drop)
        {
            throw new InvalidInputException(
                $"{shards.Describe(row, null)}: the weight is missing. Fill it in, or use "
                    + "ReadOptions.Missing = MissingValues.Drop to leave out such rows."
            );
        }
        return lacks;
    }

    private bool LacksValue(int row)
    {
        long gap = FirstGap(row, row + 1);
        if (gap >= 0 && options.Missing == MissingValues.Error)
        {
            string marks = string.Concat((options.MissingMarks ?? []).Select(mark => $"{Wording.Quote(mark)}, "));
            throw new InvalidInputException(
                $"{shards.Describe(row, Features.Column(row, gap))}: the value is missing ({marks}blank, NA or NaN). "
                    + "Fill it in, or use ReadOptions.Missing = MissingValues.Drop to leave out such rows or "
                    + "ReadOptions.Missing = MissingValues.Mean to use the column's mean."
            );
        }
        return gap >= 0;
    }

    /// <summary>The position of the first NaN in some rows, or -1.</summary>
    private long FirstGap(int firstRow, int endRow)
    {
        var matrix = Features;
        long position = matrix.Start(firstRow);
        long end = matrix.End(endRow - 1);
        int size = matrix.ValueSize;
        position += FiniteBytes(matrix.Values + position * size, (end - position) * size, matrix.IsSingle) / size;
        for (; position < end; position++)
        {
            if (double.IsNaN(matrix[position]))
                return position;
        }
        return -1;
    }

    /// <summary>Replaces a view of the file by a copy.</summary>
    private void MakeWritable()
    {
        if (!Features.IsView)
            return;
        using var view = Features;
        table.Features = new Matrix(view.Columns, view.IsSingle, isSparse: false);
        table.Features.AddAll(view, cancellation);
    }

    private double[] TrainingMeans()
    {
        var means = options.TrainingMeans;
        if (means.Length == Features.Columns)
            return means.ToArray();
        var input = shards.Sources[0].Input;
        throw input.Refuse(
            $"it has {Wording.Count(Features.Columns, "column")} to use, but the training data had {means.Length}. "
                + "Pick them, in the same order, with ReadOptions.Columns."
        );
    }

    // The zeros that a sparse matrix does not store count towards the mean.
    private double[] ColumnMeans()
    {
        var matrix = Features;
        double[] means = new double[matrix.Columns];
        int[] gaps = new int[matrix.Columns];
        for (int row = 0; row < matrix.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            long end = matrix.End(row);
            for (long position = matrix.Start(row); position < end; position++)
            {
                if (double.IsNaN(matrix[position]))
                    gaps[matrix.Column(row, position)]++;
                else
                    means[matrix.Column(row, position)] += matrix[position];
            }
        }
        for (int column = 0; column < means.Length; column++)
        {
            if (gaps[column] == matrix.Rows)
            {
                throw new InvalidInputException(
                    $"{shards.Describe(0, column)}: the column has no values, so it has no mean. "
                        + "Leave it out with ReadOptions.Ignore."
                );
            }
            means[column] /= matrix.Rows - gaps[column];
        }
        return means;
    }

    /// <summary>Returns the number of values that were filled in.</summary>
    private long Fill(List<int> rows, double[] means)
    {
        var matrix = Features;
        long filled = 0;
        foreach (int row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            long end = matrix.End(row);
            for (long position = matrix.Start(row); position < end; position++)
            {
                if (!double.IsNaN(matrix[position]))
                    continue;
                matrix[position] = means[matrix.Column(row, position)];
                filled++;
            }
        }
        return filled;
    }
}
