using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>
/// A row as a list of columns and values, in which a column may occur twice. It is reused from row to row.
/// </summary>
internal sealed class Entries
{
    public int[] Columns { get; private set; } = [];

    public double[] Values { get; private set; } = [];

    public int Count { get; set; }

    public void Reset(int capacity)
    {
        if (capacity > Values.Length)
        {
            Columns = new int[2 * capacity];
            Values = new double[2 * capacity];
        }
        Count = 0;
    }
}

/// <summary>
/// Maps rows to where their metric is about the Euclidean one: unit length for the cosine, whitened for Mahalanobis,
/// square roots for Kullback-Leibler, logarithms for Itakura-Saito. Other metrics leave them as they are.
/// </summary>
internal sealed class Flattening
{
    // Wider rows are folded onto this many columns, which keeps distances nearly as they are.
    private const int MostColumns = 1 << 15;

    private readonly Distance distance;
    private readonly SteppedColumns stepped;
    private readonly int columns;
    private readonly double scale;

    public Flattening(Problem problem, SteppedColumns stepped)
    {
        distance = problem.Distance;
        this.stepped = stepped;
        columns = problem.Rows.Columns;
        Width = distance is Mahalanobis mahalanobis
            ? Math.Max(mahalanobis.Whitening.Count, 1)
            : Math.Min(columns, MostColumns);
        scale = problem.Cache.Magnitude > 0 ? Math.ScaleB(1, -Math.Max(Math.ILogB(problem.Cache.Magnitude), -1000)) : 1;
    }

    /// <summary>The columns of a flattened row.</summary>
    public int Width { get; }

    /// <summary>
    /// Flattens a row whose values on the lattice are first spread by draws of <paramref name="rng"/>.
    /// </summary>
    public void Apply(in Row row, Rng rng, Entries entries)
    {
        entries.Reset(Math.Max(row.Length + stepped.Columns.Length, Width));
        Spread(row, rng, entries);
        var values = entries.Values.AsSpan(0, entries.Count);
        switch (distance)
        {
            case Mahalanobis mahalanobis:
                Whiten(mahalanobis, entries);
                break;
            case KullbackLeibler:
                foreach (ref double value in values)
                    value = Math.Sqrt(Math.Abs(value) * scale);
                break;
            case ItakuraSaito:
                foreach (ref double value in values)
                    value = Math.Log(Math.Max(Math.Abs(value) * scale, double.Epsilon));
                break;
            default:
                DenseKernels.Divide(
                    values,
                    distance.IsSpherical ? Math.Max(Math.Sqrt(DenseKernels.Dot(values, values)), 1e-300) : 1 / scale
                );
                break;
        }
        for (int e = 0; columns > MostColumns && e < entries.Count; e++)
            entries.Columns[e] %= MostColumns;
    }

    private void Spread(in Row row, Rng rng, Entries entries)
    {
        // A direction or a distribution is told by which values are zero, so those stay.
        bool keepsZeros = distance.IsSpherical || distance.ZerosRepel;
        Span<double> shifts = stackalloc double[stepped.Columns.Length];
        for (int c = 0; c < shifts.Length; c++)
            shifts[c] = (rng.NextDouble() - 0.5) * stepped.Widths[c];

        var places = entries.Columns;
        var values = entries.Values;
        var count = 0;
        for (int e = 0, next = 0; e < row.Length; e++)
        {
            double value = row.Value(e);
            int c =
                row.IsSparse ? Array.BinarySearch(stepped.Columns, row.Column(e))
                : next < shifts.Length && stepped.Columns[next] == e ? next++
                : -1;
            if (c >= 0 && value != 0)
            {
                value = value + shifts[c];
                shifts[c] = 0;
            }
            places[count] = row.Column(e);
            values[count] = value;
            count += value != 0 ? 1 : 0;
        }
        for (int c = 0; c < shifts.Length && !keepsZeros; c++)
        {
            if (shifts[c] != 0)
                (places[count], values[count++]) = (stepped.Columns[c], shifts[c]);
        }
        entries.Count = count;
    }

    private void Whiten(Mahalanobis mahalanobis, Entries entries)
    {
        double[] offset = new double[columns];
        for (int e = 0; e < entries.Count; e++)
            offset[entries.Columns[e]] += entries.Values[e];
        DenseKernels.AddScaled(mahalanobis.Origin, -1, offset);
        entries.Count = mahalanobis.Whitening.Count;
        for (int e = 0; e < entries.Count; e++)
        {
            entries.Columns[e] = e;
            entries.Values[e] = DenseKernels.Dot(offset, mahalanobis.Whitening[e]);
        }
    }
}
