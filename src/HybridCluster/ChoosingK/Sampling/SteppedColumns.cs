using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.ChoosingK;

/// <summary>
/// The columns whose values come in equal steps, such as counts and rounded readings. The gaps between their values are
/// not valleys, so each value is spread evenly over its step before the density is looked at.
/// </summary>
internal sealed class SteppedColumns
{
    // Only the columns of most variance can line up with the line between two centres.
    private const int MostColumns = 64;
    private const int MostRows = 1024;

    // Columns of so few values, with so few combinations, name groups rather than measure something.
    private const int FewLevels = 3;
    private const int FewCombinations = 9;

    private readonly Rows rows;
    private readonly double[] steps;
    private readonly bool isWhole;

    public SteppedColumns(Problem problem)
    {
        rows = problem.Rows;
        double[] variances = Moments.Variances(rows, problem.Mean, problem.Workers, problem.Ranks);
        int[] varying = Widest(variances);
        double[][] values = Read(varying);
        var found = new List<int>();
        var foundSteps = new List<double>();
        var coarse = new List<bool>();
        double combinations = 1;
        double fineVariance = 0;
        for (int c = 0; c < varying.Length; c++)
        {
            double step = Step(values[c], out int levels);
            if (step > 0)
            {
                found.Add(varying[c]);
                foundSteps.Add(step);
                coarse.Add(levels <= FewLevels);
            }
            if (step > 0 && levels <= FewLevels)
                combinations *= levels;
            else
                fineVariance = Math.Max(fineVariance, variances[varying[c]]);
        }
        Columns = [.. found];
        steps = [.. foundSteps];
        Widths = [.. foundSteps];
        isWhole = found.Count == varying.Length;

        // A column that names groups is spread no wider than the other columns are.
        for (int c = 0; c < Widths.Length; c++)
        {
            if (coarse[c] && combinations <= FewCombinations)
                Widths[c] = Math.Min(steps[c], Math.Sqrt(12 * fineVariance));
        }
    }

    /// <summary>The stepped columns, in order.</summary>
    public int[] Columns { get; }

    /// <summary>How wide each of those columns' values are to be spread.</summary>
    public double[] Widths { get; }

    /// <summary>A column's place in <see cref="Columns"/>, or a negative number if it is not stepped.</summary>
    public int PlaceOf(int column) => Columns.AsSpan().IndexOf(column);

    /// <summary>
    /// Whether most rows are one step from another row. Then equal rows arise by chance, and each is evidence.
    /// </summary>
    public bool IsCrowded()
    {
        if (!isWhole)
            return false;
        var rng = new Rng(0);
        long[] strides = new long[Columns.Length];
        long[] keys = new long[rows.Count];
        double[][] values = Read(Columns, rows.Count);
        for (int c = 0; c < Columns.Length; c++)
        {
            strides[c] = (long)rng.NextBits();
            for (int i = 0; i < keys.Length; i++)
                keys[i] += strides[c] * (long)Math.Round((values[c][i] - values[c][0]) / steps[c]);
        }
        var places = new HashSet<long>(keys);
        int crowded = 0;
        int looked = Math.Min(keys.Length, MostRows);
        for (int i = 0; i < looked; i++)
        {
            long key = keys[(int)((long)i * keys.Length / looked)];
            if (Array.Exists(strides, stride => places.Contains(key + stride) || places.Contains(key - stride)))
                crowded++;
        }
        return 2 * crowded > looked;
    }

    private static int[] Widest(double[] variances)
    {
        double[] sorted = [.. variances];
        Array.Sort(sorted);
        double least = sorted[Math.Max(0, sorted.Length - MostColumns)];
        var widest = new List<int>();
        for (int column = 0; column < variances.Length && widest.Count < 2 * MostColumns; column++)
        {
            if (variances[column] > 0 && variances[column] >= least)
                widest.Add(column);
        }
        return [.. widest];
    }

    // The least gap between the values, if most gaps are that; otherwise 0.
    private static double Step(double[] values, out int levels)
    {
        Array.Sort(values);
        double least = double.PositiveInfinity;
        levels = 1;
        int equal = 0;
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] > values[i - 1])
            {
                least = Math.Min(least, values[i] - values[i - 1]);
                levels++;
            }
        }
        for (int i = 1; i < values.Length; i++)
            equal += values[i] > values[i - 1] && values[i] - values[i - 1] < 1.2 * least ? 1 : 0;
        return 2 * equal >= levels ? least : 0;
    }

    // The values of the columns, which are in order, in evenly spaced rows.
    private double[][] Read(int[] columns, int most = MostRows)
    {
        int count = Math.Min(rows.Count, most);
        double[][] values = new double[columns.Length][];
        for (int c = 0; c < columns.Length; c++)
            values[c] = new double[count];
        for (int i = 0; i < count; i++)
        {
            var row = rows[(int)((long)i * rows.Count / count)];
            if (!row.IsSparse)
            {
                for (int c = 0; c < columns.Length; c++)
                    values[c][i] = row.Value(columns[c]);
                continue;
            }
            for (int e = 0; e < row.Length; e++)
            {
                int c = Array.BinarySearch(columns, row.Column(e));
                if (c >= 0)
                    values[c][i] += row.Value(e);
            }
        }
        return values;
    }
}
