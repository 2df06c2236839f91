using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// What the searches learn once about a data set and share among all runs on it. None of it can change a result.
/// </summary>
internal sealed class AssignmentCache(Rows rows, Distance distance, double magnitude, Tuning tuning) : IDisposable
{
    private const int OriginSample = 31;
    private const int ManyRows = 1 << 14;

    private readonly Lock gate = new();
    private double[]? origin;
    private readonly CompactRows?[] compactRows = new CompactRows[(int)ProductKind.Projected + 1];
    private Projection? projection;
    private long compactBytes;

    /// <summary>All rows of this rank.</summary>
    public Rows Rows => rows;

    public Tuning Tuning => tuning;

    public TileKernels Kernels { get; } = TileKernels.For(tuning.InstructionSet ?? InstructionSets.Chosen);

    /// <summary>A bound on every value, after the distance's row factor.</summary>
    public double Magnitude { get; } = distance.IsSpherical ? 1 : magnitude;

    /// <summary>
    /// A point among dense rows, from which float arithmetic measures them, so that data far from zero keep their
    /// digits. It is the columns' medians in a small sample, which outliers do not drag away, and float rows hold it
    /// exactly.
    /// </summary>
    public double[] Origin => origin ??= FindOrigin();

    public bool HasProjection => projection is not null;

    /// <summary>The rows' leading directions, which the first call finds.</summary>
    public Projection ProjectionFor(Problem problem)
    {
        lock (gate)
            return projection ??= new Projection(problem.Whole());
    }

    /// <summary>
    /// Whether searches that read so many rows in all would find, or should make, <see cref="CompactRows"/>.
    /// </summary>
    public bool Keeps(ProductKind kind, int rowBytes, long rowVisits)
    {
        const long AlwaysSpare = 1 << 26;
        if (tuning.KeepRows is { } forced)
            return forced;
        if (compactRows[(int)kind] is not null)
            return true;
        if (rowVisits < 2L * rows.Count)
            return false;
        long size = compactBytes + rows.Count * (rowBytes + 1L);
        if (tuning.SpareBytes is { } spare)
            return size + HamerlyBounds.BytesPerRow * rows.Count <= spare;
        return size <= AlwaysSpare || size <= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;
    }

    /// <summary>The rows in a product's compact form; null if they were made at another scale.</summary>
    public CompactRows? CompactRows(ProductKind kind, int rowBytes, double scale)
    {
        lock (gate)
        {
            ref var kept = ref compactRows[(int)kind];
            if (kept is null)
            {
                kept = new CompactRows(rows.Count, rowBytes, scale);

                compactBytes += rows.Count * (rowBytes + 1L);
            }
            return kept.Scale == scale ? kept : null;
        }
    }

    public void Dispose()
    {
        projection?.Dispose();
        foreach (var kept in compactRows)
            kept?.Dispose();
    }

    // The nearer the origin is to the mean, the shorter the rows, and the less their rounding matters.
    private double[] FindOrigin()
    {
        double[] origin = new double[rows.Columns];
        int groups = rows.Count >= ManyRows ? 4 : 1;
        for (int group = 0; group < groups && rows.Count > 0; group++)
            DenseKernels.AddScaled(SampleMedians((double)group / groups), 1.0 / groups, origin);
        return rows.IsSingle ? Array.ConvertAll(origin, value => (double)(float)value) : origin;
    }

    // Of evenly spaced rows, which start at a share of the space between two.
    private double[] SampleMedians(double phase)
    {
        int count = (Math.Min(rows.Count, OriginSample) - 1) | 1;
        var sample = new Row[count];
        double[] factors = new double[count];
        for (int s = 0; s < count; s++)
        {
            sample[s] = rows[(int)(rows.Count * (s + phase) / count)];
            factors[s] = distance.RowFactor(sample[s]);
        }

        double[] medians = new double[rows.Columns];
        double[] values = new double[count];
        for (int column = 0; column < medians.Length; column++)
        {
            for (int s = 0; s < count; s++)
            {
                double value = sample[s].Value(column) * factors[s];
                int place = s;
                for (; place > 0 && values[place - 1] > value; place--)
                    values[place] = values[place - 1];
                values[place] = value;
            }
            medians[column] = values[count / 2];
        }
        return medians;
    }
}
