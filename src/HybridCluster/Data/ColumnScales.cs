using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>The offsets and divisors of each scaling of columns.</summary>
internal static class ColumnScales
{
    public static (double[]?, double[]) ZScore(Rows rows, WorkerPool workers, Ranks ranks)
    {
        double[] means = Moments.Mean(rows, workers, ranks);
        double[] deviations = Array.ConvertAll(Moments.Variances(rows, means, workers, ranks), Math.Sqrt);
        return (means, WithoutRounding(deviations, means, 4 * Epsilon(rows, ranks)));
    }

    public static (double[]?, double[]) Range(Rows rows, WorkerPool workers, Ranks ranks)
    {
        var (least, widths) = Extremes(rows, workers, ranks);
        DenseKernels.AddScaled(least, -1, widths);
        return (least, WithoutRounding(widths, least, 16 * Epsilon(rows, ranks)));
    }

    public static (double[]?, double[]) InverseDocumentFrequency(Rows rows, WorkerPool workers, Ranks ranks)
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
        return (null, Array.ConvertAll(counts[..^1], count => 1 / (1 + Math.Log((1 + counts[^1]) / (1 + count)))));
    }

    /// <summary>
    /// The gap between 1 and the next value of the rows' type, or of the coarsest type that any rank has.
    /// </summary>
    private static double Epsilon(Rows rows, Ranks ranks) => ranks.Max(Math.ScaleB(1, rows.IsSingle ? -23 : -52));

    /// <summary>
    /// A column that varies only in its last bits, as 0.1 + 0.2 does beside 0.3, is constant. Dividing by its spread
    /// would give the rounding errors the say of a real column. Dividing by its size keeps them as small as they are.
    /// </summary>
    private static double[] WithoutRounding(double[] spreads, double[] offsets, double relativeError)
    {
        for (int column = 0; column < spreads.Length; column++)
        {
            double size = Math.Abs(offsets[column]);
            if (spreads[column] > 0 && spreads[column] <= relativeError * size)
                spreads[column] = Math.Max(size, 1);
        }
        return spreads;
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
}
