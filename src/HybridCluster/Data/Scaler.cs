using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>A fitted scaling: (x - offset) / divisor in each column, and then perhaps a row's norm.</summary>
/// <param name="Kind">Which scaling.</param>
/// <param name="Offsets">Null for none.</param>
/// <param name="Divisors">Null for none.</param>
internal sealed unsafe record Scaler(Scaling Kind, double[]? Offsets = null, double[]? Divisors = null)
{
    public static Scaler None { get; } = new(Scaling.None);

    private bool ScalesRows => Kind is Scaling.L1 or Scaling.L2 or Scaling.TfIdf;

    /// <summary>
    /// Sparse rows are not shifted, which would fill them. That is refused unless the metric ignores shifts.
    /// </summary>
    public static Scaler Fit(Scaling kind, Rows rows, WorkerPool workers, Ranks ranks, bool shiftsMatter)
    {
        if (kind is Scaling.None or Scaling.L1 or Scaling.L2)
            return new(kind);
        if (kind == Scaling.TfIdf)
            return new(kind, null, DocumentDivisors(rows, workers, ranks));

        double[] offsets;
        double[] divisors;
        if (kind == Scaling.ZScore)
        {
            offsets = Moments.Mean(rows, workers, ranks);
            divisors = Array.ConvertAll(Moments.Variances(rows, offsets, workers, ranks), Math.Sqrt);
        }
        else
        {
            (offsets, divisors) = Extremes(rows, workers, ranks);
            DenseKernels.AddScaled(offsets, -1, divisors);
        }
        foreach (ref double divisor in divisors.AsSpan())
            divisor = divisor > 0 ? divisor : 1;
        if (rows.IsSparse && shiftsMatter && offsets.AsSpan().ContainsAnyExcept(0))
            throw new InvalidInputException(
                $"The {kind.ToString().ToLowerInvariant()} scaling shifts the columns, which would fill sparse rows, and this metric depends on the shift. Use the l1, l2 or tfidf scaling, or dense data."
            );
        return new(kind, rows.IsSparse ? null : offsets, divisors);
    }

    /// <summary>
    /// A scaled copy, or the rows themselves if there is no scaling. The copy borrows their weights and sparse
    /// structure.
    /// </summary>
    public Rows Apply(Rows rows, WorkerPool workers)
    {
        if (Kind == Scaling.None)
            return rows;
        bool sparse = rows.IsSparse && Offsets is null;
        var copy = workers.NewBuffer(2 * (sparse ? rows.Stored : (long)rows.Count * rows.Columns));
        var scaled = new Rows(rows.Count, rows.Columns, isSingle: false)
        {
            Values = (byte*)copy.Start,
            StrideBytes = (long)rows.Columns * sizeof(double),
            Indices = sparse ? rows.Indices : null,
            Starts = sparse ? rows.Starts : null,
            Stored = rows.Stored,
            Weights = rows.Weights,
            Owner = copy,
        };
        workers.For(Blocks.Of(rows.Count, 8L * scaled.MeanLength), (start, end) =>
        {
            for (int i = start; i < end; i++)
                Apply(rows[i], scaled[i]);
        });
        return scaled;
    }

    /// <summary>Scales one row into a row of doubles that is dense, or sparse with the same entries.</summary>
    public void Apply(in Row row, Row target)
    {
        var values = new Span<double>(target.Values, target.Length);
        if (!target.IsSparse)
            row.CopyTo(values);
        for (int e = 0; e < values.Length; e++)
        {
            double value = target.IsSparse ? row.Value(e) : values[e];
            values[e] = Divisors is null ? value : (value - (Offsets?[e] ?? 0)) / Divisors[target.Column(e)];
        }
        if (!ScalesRows || DenseKernels.LargestMagnitude(values) is not (> 0 and var largest))
            return;

        // Summed in order, so that a sparse row gets the bits of its dense twin; near 1, so that tiny squares do not
        // vanish.
        double unit = Math.ScaleB(1, Math.ILogB(largest));
        double norm = 0;
        DenseKernels.Divide(values, unit);
        foreach (double value in values)
            norm += Kind == Scaling.L1 ? Math.Abs(value) : value * value;
        DenseKernels.Divide(values, Kind == Scaling.L1 ? norm : Math.Sqrt(norm));
    }

    /// <summary>
    /// Centres in the data's own units. A scaling of rows cannot be undone, so its centres stay as they are.
    /// </summary>
    public Centers ToOriginal(Centers centers) => Map(centers, (value, offset, divisor) => value * divisor + offset);

    /// <summary>The inverse of <see cref="ToOriginal"/>.</summary>
    public Centers FromOriginal(Centers centers) =>
        Map(centers, (value, offset, divisor) => (value - offset) / divisor);

    private static double[] DocumentDivisors(Rows rows, WorkerPool workers, Ranks ranks)
    {
        // The last entry counts all rows.
        double[] counts = new double[rows.Columns + 1];
        for (int i = 0; i < rows.Count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            var row = rows[i];
            for (int e = 0; e < row.Length; e++)
                counts[row.Column(e)] += row.Value(e) != 0 ? rows.Weight(i) : 0;
            counts[^1] += rows.Weight(i);
        }
        ranks.Sum(counts);
        return Array.ConvertAll(counts[..^1], count => 1 / (1 + Math.Log((1 + counts[^1]) / (1 + count))));
    }

    private static (double[] Least, double[] Greatest) Extremes(Rows rows, WorkerPool workers, Ranks ranks)
    {
        double[] least = new double[rows.Columns];
        double[] greatest = new double[rows.Columns];
        int[] stored = new int[rows.Columns];
        Array.Fill(least, double.MaxValue);
        Array.Fill(greatest, double.MinValue);
        int counted = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            if (rows.Weight(i) == 0)
                continue;
            counted++;
            var row = rows[i];
            for (int e = 0; e < row.Length; e++)
            {
                int column = row.Column(e);
                least[column] = Math.Min(least[column], row.Value(e));
                greatest[column] = Math.Max(greatest[column], row.Value(e));
                stored[column]++;
            }
        }
        for (int column = 0; column < rows.Columns; column++)
        {
            if (stored[column] < counted)
            {
                least[column] = Math.Min(least[column], 0);
                greatest[column] = Math.Max(greatest[column], 0);
            }
            least[column] = -ranks.Max(-least[column]);
            greatest[column] = ranks.Max(greatest[column]);
        }
        return (least, greatest);
    }

    private Centers Map(Centers centers, Func<double, double, double, double> map)
    {
        if (Divisors is null || ScalesRows)
            return centers;
        var mapped = new Centers(centers.Count, centers.Columns);
        for (int v = 0; v < mapped.Values.Length; v++)
            mapped.Values[v] = map(
                centers.Values[v],
                Offsets?[v % centers.Columns] ?? 0,
                Divisors[v % centers.Columns]
            );
        return mapped;
    }
}
