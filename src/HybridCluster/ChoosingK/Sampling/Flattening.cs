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

    public void Add(int column, double value)
    {
        Columns[Count] = column;
        Values[Count] = value;
        Count++;
    }

    public void AddTo(Span<double> dense, double factor)
    {
        for (int e = 0; e < Count; e++)
            dense[Columns[e]] += factor * Values[e];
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
    /// Flattens a row whose stepped values are first spread by draws of <paramref name="rng"/>, if there is one.
    /// </summary>
    public void Apply(in Row row, Rng? rng, Entries entries)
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
            case { IsSpherical: true }:
                ToUnitLength(values);
                break;
            default:
                DenseKernels.Divide(values, 1 / scale);
                break;
        }
        if (columns <= MostColumns)
            return;
        for (int e = 0; e < entries.Count; e++)
            entries.Columns[e] %= MostColumns;
    }

    // The last bits are dropped, or rows of one direction would fall into groups by their rounding errors.
    private static void ToUnitLength(Span<double> values)
    {
        const double Grid = 1L << 40;
        DenseKernels.Divide(values, Math.Max(Math.Sqrt(DenseKernels.Dot(values, values)), 1e-300));
        foreach (ref double value in values)
            value = Math.Round(value * Grid) / Grid;
    }

    private void Spread(in Row row, Rng? rng, Entries entries)
    {
        // Each stepped column's shift is set to 0 once it has been added.
        Span<double> shifts = stackalloc double[rng is null ? 0 : stepped.Columns.Length];
        for (int c = 0; c < shifts.Length; c++)
            shifts[c] = (rng!.NextDouble() - 0.5) * stepped.Widths[c];

        for (int e = 0; e < row.Length; e++)
        {
            double value = row.Value(e);
            if (value == 0)
                continue;
            int c = rng is null ? -1 : stepped.PlaceOf(row.Column(e));
            if (c >= 0)
            {
                value += shifts[c];
                shifts[c] = 0;
            }
            entries.Add(row.Column(e), value);
        }

        // A direction or a distribution is told by which values are zero, so those stay.
        if (distance.IsSpherical || distance.ZerosRepel)
            return;
        for (int c = 0; c < shifts.Length; c++)
        {
            if (shifts[c] != 0)
                entries.Add(stepped.Columns[c], shifts[c]);
        }
    }

    private void Whiten(Mahalanobis mahalanobis, Entries entries)
    {
        double[] offset = new double[columns];
        entries.AddTo(offset, 1);
        DenseKernels.AddScaled(mahalanobis.Origin, -1, offset);
        entries.Count = mahalanobis.Whitening.Count;
        for (int e = 0; e < entries.Count; e++)
        {
            entries.Columns[e] = e;
            entries.Values[e] = DenseKernels.Dot(offset, mahalanobis.Whitening[e]);
        }
    }
}
