using System.Diagnostics;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// The weighted sums of one or two groups of rows, in twice a double's precision. Each part of the rows has sums of
/// its own, so that a pass adds a row while it is in the cache, and threads share even a single group.
/// </summary>
internal sealed unsafe class GroupSums : IDisposable
{
    private const int MostParts = 32;

    private readonly Problem problem;
    private readonly bool spherical;
    private readonly int columns;
    private readonly int width;
    private readonly int length;

    // For each part, and then for the total: the groups' high parts, then their low parts. A group has the columns, the
    // mass and the count.
    private readonly AlignedBuffer buffer;

    public GroupSums(Problem problem, int groups)
    {
        this.problem = problem;
        spherical = problem.Distance.IsSpherical;
        columns = problem.Rows.Columns;
        Parts = PartsOf(problem.Rows);
        width = (columns + 2 + 7) & ~7;
        length = groups * width;
        buffer = new AlignedBuffer(4L * length * (Parts.Count + 1));
        Means = new(groups, columns);
        Masses = new double[groups];
        Counts = new long[groups];
    }

    public Blocks Parts { get; }

    /// <summary>Each group's mean, over all ranks, as of the last <see cref="Merge"/>.</summary>
    public Centers Means { get; }

    public double[] Masses { get; }

    /// <summary>Each group's rows with influence.</summary>
    public long[] Counts { get; }

    /// <summary>Parts so large that merging a few vectors for each is cheap beside reading its rows.</summary>
    public static Blocks PartsOf(Rows rows)
    {
        long most = Math.Min(rows.Count / 160, (long)rows.Count * rows.MeanLength / 16 / rows.Columns);
        return Blocks.Of(rows.Count, 4L * rows.MeanLength).AtMost((int)Math.Clamp(most, 1, MostParts));
    }

    /// <summary>Adds a row of a part to a group (sign 1) or takes it out (sign -1).</summary>
    public void Add(int part, int row, int group, int sign)
    {
        Debug.Assert((uint)part < (uint)Parts.Count && (uint)group < (uint)Means.Count);
        var values = problem.Rows[row];
        double weight = sign * problem.Rows.Weight(row);
        double factor = spherical ? problem.Distance.RowFactor(values) : 1;
        if (weight == 0 || factor == 0)
            return;
        double* high = High(part) + group * width;
        double* low = high + length;
        values.AddTo(high, low, weight * factor);
        Compensated.Add(ref high[columns], ref low[columns], weight);
        high[columns + 1] += sign;
    }

    /// <summary>Works out the means. Returns false if a group is empty.</summary>
    public bool Merge()
    {
        double* high = High(Parts.Count);
        double* low = high + length;
        new Span<double>(high, 2 * length).Clear();
        for (int part = 0; part < Parts.Count; part++)
        {
            Compensated.AddScaled(High(part), 1, high, low, length);
            DenseKernels.AddScaled(High(part) + length, 1, low, length);
        }
        problem.Ranks.Sum(new Span<double>(high, length), new Span<double>(low, length));
        for (int group = 0; group < Means.Count; group++, high += width, low += width)
        {
            Masses[group] = high[columns] + low[columns];
            Counts[group] = (long)(high[columns + 1] + low[columns + 1]);
            if (Counts[group] == 0 || Masses[group] <= 0)
                return false;
            fixed (double* mean = Means[group])
                Compensated.Divide(high, low, high[columns], low[columns], mean, columns);
        }
        return true;
    }

    public void Clear()
    {
        for (int part = 0; part < Parts.Count; part++)
            new Span<double>(High(part), 2 * length).Clear();
    }

    public void Dispose() => buffer.Dispose();

    private double* High(int part) => (double*)buffer.Start + 2L * length * part;
}
