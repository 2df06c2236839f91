using System.Diagnostics;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>A fitted scaling: (x - offset) / divisor in each column, and then perhaps a row's norm.</summary>
/// <param name="Kind">Which scaling.</param>
/// <param name="Offsets">Null for none.</param>
/// <param name="Divisors">Null for none.</param>
internal sealed unsafe record Scaler(Scaling Kind, double[]? Offsets = null, double[]? Divisors = null)
{
    private readonly ScalingKind declared = ScalingKind.Of(Kind);

    public static Scaler None { get; } = new(Scaling.None);

    /// <summary>
    /// Sparse rows are not shifted, which would fill them. That is refused unless the metric ignores shifts.
    /// </summary>
    public static Scaler Fit(Scaling kind, Rows rows, WorkerPool workers, Ranks ranks, bool shiftsMatter)
    {
        var declared = ScalingKind.Of(kind);
        if (declared.FitColumns is null)
            return new(kind);

        var (offsets, divisors) = declared.FitColumns(rows, workers, ranks);
        foreach (ref double divisor in divisors.AsSpan())
            divisor = divisor > 0 ? divisor : 1;
        if (rows.IsSparse && shiftsMatter && offsets.AsSpan().ContainsAnyExcept(0))
        {
            throw new InvalidInputException(
                $"The {declared.Name} scaling shifts the columns, which would fill sparse rows, "
                    + "and this metric depends on the shift. "
                    + $"Use the {ScalingKind.Table.Alternatives(other => other.ScalesRows)} scaling, or dense data."
            );
        }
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
            Starts = sparse ? rows.Starts : default,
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
        Debug.Assert(!target.IsSingle && (!target.IsSparse || target.Length == row.Length));
        var values = new Span<double>(target.Values, target.Length);
        if (!target.IsSparse)
            row.CopyTo(values);
        for (int e = 0; e < values.Length; e++)
        {
            double value = target.IsSparse ? row.Value(e) : values[e];
            values[e] = Divisors is null ? value : (value - (Offsets?[e] ?? 0)) / Divisors[target.Column(e)];
        }
        double largest = declared.ScalesRows ? DenseKernels.LargestMagnitude(values) : 0;
        if (!(largest > 0))
            return;

        // Summed in order, so that a sparse row gets the bits of its dense twin; near 1, so that tiny squares do not
        // vanish.
        double unit = Math.ScaleB(1, Math.ILogB(largest));
        double norm = 0;
        DenseKernels.Divide(values, unit);
        foreach (double value in values)
            norm += declared.RowNorm == 1 ? Math.Abs(value) : value * value;
        DenseKernels.Divide(values, declared.RowNorm == 1 ? norm : Math.Sqrt(norm));
    }

    /// <summary>
    /// Centres in the data's own units. A scaling of rows cannot be undone, so its centres stay as they are.
    /// </summary>
    public Centers ToOriginal(Centers centers) => Map(centers, (value, offset, divisor) => value * divisor + offset);

    /// <summary>The inverse of <see cref="ToOriginal"/>.</summary>
    public Centers FromOriginal(Centers centers) =>
        Map(centers, (value, offset, divisor) => (value - offset) / divisor);

    private Centers Map(Centers centers, Func<double, double, double, double> map)
    {
        if (Divisors is null || declared.ScalesRows)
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
