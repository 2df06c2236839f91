using System.Globalization;
using System.Runtime.CompilerServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>What the entry checks learn about the rows of all ranks.</summary>
/// <param name="Magnitude">The largest absolute value.</param>
/// <param name="TotalWeight">The sum of the weights.</param>
/// <param name="CountedRows">The rows whose weight is above zero.</param>
internal readonly record struct RowSummary(double Magnitude, double TotalWeight, long CountedRows);

/// <summary>The checks that every public call makes once, so that nothing below it has to.</summary>
internal static unsafe class RowChecks
{
    // Weights multiply squared distances and each other, and their sums are divided by.
    private const double LeastWeight = 1e-150;
    private const double GreatestWeight = 1e150;

    /// <summary>
    /// Refuses malformed sparse rows, bad weights, and values that are not finite or whose squares overflow.
    /// </summary>
    public static RowSummary Check(Rows rows, WorkerPool workers, Ranks ranks)
    {
        var blocks = Blocks.Of(rows.Count, rows.MeanLength);
        var parts = new RowSummary[blocks.Count];
        ranks.Together(() =>
            workers.For(blocks.Count, blocks.Work, (block, _) =>
                parts[block] = CheckBlock(rows, blocks.Start(block), blocks.End(block), ranks.FirstRow)
            )
        );

        double magnitude = 0;
        double weight = 0;
        double counted = 0;
        foreach (var part in parts)
        {
            magnitude = Math.Max(magnitude, part.Magnitude);
            weight += part.TotalWeight;
            counted += part.CountedRows;
        }
        var summary = new RowSummary(ranks.Max(magnitude), ranks.Sum(weight), (long)ranks.Sum(counted));

        double limit = Limit(rows.Columns, summary.TotalWeight);
        if (summary.Magnitude > limit)
            ranks.Together(() => RefuseAbove(rows, 0, rows.Count, limit, ranks.FirstRow));
        return summary;
    }

    /// <summary>
    /// The greatest magnitude allowed. No squared distance exceeds columns (2 magnitude)^2, and no cost exceeds the
    /// total weight times that.
    /// </summary>
    public static double Limit(int columns, double totalWeight) =>
        Math.Sqrt(double.MaxValue / 8 / columns / Math.Max(totalWeight, 1));

    /// <summary>Refuses the row's first value that is beyond the limit or is NaN.</summary>
    public static void RefuseAbove(in Row row, double limit, long number)
    {
        for (int e = 0; e < row.Length; e++)
        {
            double value = row.Value(e);
            if (Math.Abs(value) <= limit)
                continue;
            string below = limit.ToString("0e0", CultureInfo.InvariantCulture);
            string reason = double.IsFinite(value)
                ? $"the value {Text(value)} is so large that sums of squares would overflow. "
                    + $"Rescale the data to below {below}."
                : $"the value is {Text(value)}. Remove the row, or give it a finite value.";
            throw new InvalidInputException(number, row.Column(e), reason);
        }
    }

    /// <summary>Refuses a row whose range or columns lie outside the matrix, or that has a column twice.</summary>
    public static void CheckSparseRow(Rows rows, int row, long number)
    {
        long start = rows.Starts[rows.Source(row)];
        long end = rows.Starts[rows.Source(row) + 1];
        if (start < 0 || end < start || end > rows.Stored || end - start > int.MaxValue)
            throw new InvalidInputException(
                number,
                null,
                $"its entries run from {start} to {end}, "
                    + $"but row starts must not decrease and must lie within the {rows.Stored} stored values."
            );
        var columns = new ReadOnlySpan<int>(rows.Indices + start, (int)(end - start));
        bool ascending = true;
        for (int e = 0; e < columns.Length; e++)
        {
            if ((uint)columns[e] >= (uint)rows.Columns)
                throw new InvalidInputException(
                    number,
                    null,
                    $"it has an entry in column {columns[e]}, but the columns are 0 to {rows.Columns - 1}."
                );
            ascending &= e == 0 || columns[e - 1] < columns[e];
        }
        if (ascending)
            return;
        int[] sorted = columns.ToArray();
        Array.Sort(sorted);
        for (int e = 1; e < sorted.Length; e++)
        {
            if (sorted[e] == sorted[e - 1])
                throw new InvalidInputException(
                    number,
                    sorted[e],
                    "the entry is stored twice. Add up duplicate entries first."
                );
        }
    }

    [MethodImpl(Hot.Code)]
    private static RowSummary CheckBlock(Rows rows, int start, int end, long firstRow)
    {
        double magnitude = 0;
        double weight = 0;
        int counted = 0;
        byte* run = null;
        byte* runEnd = null;
        int i = start;
        if (rows.IsContiguous && !rows.IsWeighted && start < end)
        {
            run = rows.Address(start);
            runEnd = run + (end - start) * rows.RowBytes;
            counted = end - start;
            weight = counted;
            i = end;
        }
        for (; i < end; i++)
        {
            if (rows.IsSparse)
                CheckSparseRow(rows, i, firstRow + i);
            double w = rows.Weight(i);
            if (w != 0 && w is not (>= LeastWeight and <= GreatestWeight))
                throw new InvalidInputException(
                    firstRow + i,
                    null,
                    $"its weight is {Text(w)}, "
                        + $"but a weight must be 0 or between {Text(LeastWeight)} and {Text(GreatestWeight)}."
                );
            weight += w;
            counted += w > 0 ? 1 : 0;

            // Rows that adjoin in memory are scanned as one run, which keeps narrow rows vectorised.
            var row = rows[i];
            if (row.Values != runEnd)
            {
                magnitude = Math.Max(magnitude, Magnitude(rows, run, runEnd));
                run = (byte*)row.Values;
            }
            runEnd = (byte*)row.Values + ((long)row.Length << (rows.IsSingle ? 2 : 3));
        }
        magnitude = Math.Max(magnitude, Magnitude(rows, run, runEnd));
        if (!double.IsFinite(magnitude))
            RefuseAbove(rows, start, end, double.MaxValue, firstRow);
        return new(magnitude, weight, counted);
    }

    private static double Magnitude(Rows rows, byte* start, byte* end) =>
        rows.IsSingle
            ? DenseKernels.LargestMagnitude((float*)start, (float*)end - (float*)start)
            : DenseKernels.LargestMagnitude((double*)start, (double*)end - (double*)start);

    private static void RefuseAbove(Rows rows, int start, int end, double limit, long firstRow)
    {
        for (int i = start; i < end; i++)
            RefuseAbove(rows[i], limit, firstRow + i);
    }

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
}
