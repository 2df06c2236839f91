using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using static HybridCluster.ArgumentChecks;

namespace HybridCluster;

/// <summary>Generated rows, with the cluster that each was drawn from.</summary>
public sealed class SyntheticData
{
    internal SyntheticData(Centers rows, int[] labels)
    {
        Data = Dataset.Dense(rows.Values, rows.Columns);
        Labels = labels;
    }

    /// <summary>The rows, as dense doubles.</summary>
    public Dataset Data { get; }

    /// <summary>The cluster that each row was drawn from, counted from 0; -1 for a row of noise.</summary>
    public int[] Labels { get; }
}

/// <summary>The data generators of the clustering literature. The same arguments give the same rows.</summary>
public static class Synthetic
{
    private const int UsualMinSize = 60;

    /// <summary>
    /// Kovaleva and Mirkin's Gaussian clusters. Centres are uniform in [-spread, spread] in every column, and standard
    /// deviations uniform in [0.05, 0.1]. The rows come cluster after cluster, and then the noise.
    /// </summary>
    /// <param name="k">The number of clusters.</param>
    /// <param name="spread">The paper's a: in 15 columns, 0.75 keeps the clusters apart and 0.25 mixes them.</param>
    /// <param name="rows">The rows in all clusters together.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="noise">
    /// Further rows, as a share of <paramref name="rows"/>, uniform in the box that holds the others.
    /// </param>
    /// <param name="minSize">
    /// The least rows in a cluster; the rest are shared out at random. By default 60, or as many as there is room for.
    /// </param>
    /// <param name="seed">The seed. The clusters do not depend on <paramref name="noise"/>.</param>
    /// <exception cref="InvalidInputException">An argument is out of range.</exception>
    public static SyntheticData Intermix(
        int k,
        double spread,
        int rows = 1500,
        int columns = 15,
        double noise = 0,
        int? minSize = null,
        long seed = 0
    )
    {
        Require(k >= 1, "number of clusters", k, "1 or more");
        Require(rows >= k, "number of rows", rows, $"at least the number of clusters, {k}");
        Require(spread is >= 0 and <= 1e100, "spread", spread, "from 0 to 1e100");
        Require(noise is >= 0 and < double.PositiveInfinity, "share of noise", noise, "a finite number, 0 or more");
        int least = minSize ?? Math.Min(UsualMinSize, rows / k);
        Require(
            least >= 1 && least <= rows / k,
            "least cluster size",
            least,
            $"from 1 to {rows / k}, for {k} clusters to fit in {rows} rows"
        );
        var table = Table(rows + Math.Round(noise * rows), columns);
        int[] labels = new int[table.Count];
        var rng = new Rng((ulong)seed);

        // The rows beyond each cluster's least are shared out by k - 1 random cuts of [0, 1].
        double[] cuts = new double[k];
        double[] center = new double[columns];
        double[] deviations = new double[columns];
        for (int j = 0; j < k; j++)
            cuts[j] = j == 0 ? 1 : rng.NextDouble();
        Array.Sort(cuts);
        int row = 0;
        for (int j = 0; j < k; j++)
        {
            for (int c = 0; c < columns; c++)
            {
                center[c] = spread * (2 * rng.NextDouble() - 1);
                deviations[c] = 0.05 + 0.05 * rng.NextDouble();
            }
            int end = (j + 1) * least + (int)Math.Round(cuts[j] * (rows - k * least));
            for (; row < end; row++)
            {
                labels[row] = j;
                for (int c = 0; c < columns; c++)
                    table[row][c] = center[c] + deviations[c] * rng.NextGaussian();
            }
        }
        labels.AsSpan(rows).Fill(-1);
        FillWithNoise(table, rows, rng);
        return new(table, labels);
    }

    /// <summary>
    /// Savaresi and Boley's rows, uniform in an ellipsoid about the origin. The labels are the two halves of its
    /// longest axis.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="semiAxes">The semi-axis in each column.</param>
    /// <param name="seed">The seed.</param>
    /// <exception cref="InvalidInputException">An argument is out of range.</exception>
    public static SyntheticData Ellipsoid(int rows, ReadOnlySpan<double> semiAxes, long seed = 0)
    {
        var table = Table(rows, semiAxes.Length);
        int longest = 0;
        for (int c = 0; c < semiAxes.Length; c++)
        {
            Require(
                semiAxes[c] is > 0 and <= 1e100,
                $"semi-axis of column {c}",
                semiAxes[c],
                "above 0 and at most 1e100"
            );
            if (semiAxes[c] > semiAxes[longest])
                longest = c;
        }
        int[] labels = new int[rows];
        var rng = new Rng((ulong)seed);
        for (int i = 0; i < rows; i++)
        {
            // A point uniform on the sphere in d + 2 dimensions, less two coordinates, is uniform in the ball in d.
            var row = table[i];
            foreach (ref double value in row)
                value = rng.NextGaussian();
            double x = rng.NextGaussian();
            double y = rng.NextGaussian();
            double length = Math.Sqrt(DenseKernels.Dot(row, row) + x * x + y * y);
            for (int c = 0; c < row.Length; c++)
                row[c] *= semiAxes[c] / length;
            labels[i] = row[longest] > 0 ? 1 : 0;
        }
        return new(table, labels);
    }

    /// <summary>
    /// Slonim, Aharoni and Crammer's two Gaussians: column 0 is centred on -offset in the first half of the rows and on
    /// +offset in the second, and the other columns on 0. Every standard deviation is 1.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="noiseColumns">The columns after the first.</param>
    /// <param name="offset">Half the distance between the two centres.</param>
    /// <param name="seed">The seed.</param>
    /// <exception cref="InvalidInputException">An argument is out of range.</exception>
    public static SyntheticData NoisyPair(int rows, int noiseColumns, double offset = 5, long seed = 0)
    {
        Require(rows >= 2, "number of rows", rows, "2 or more");
        Require(noiseColumns >= 0, "number of noise columns", noiseColumns, "0 or more");
        Require(offset is >= 0 and <= 1e100, "offset", offset, "from 0 to 1e100");
        var table = Table(rows, noiseColumns + 1.0);
        int[] labels = new int[rows];
        var rng = new Rng((ulong)seed);
        foreach (ref double value in table.Values.AsSpan())
            value = rng.NextGaussian();
        for (int i = 0; i < rows; i++)
        {
            labels[i] = i < rows / 2 ? 0 : 1;
            table[i][0] += labels[i] == 0 ? -offset : offset;
        }
        return new(table, labels);
    }

    private static void FillWithNoise(Centers table, int firstNoise, Rng rng)
    {
        if (firstNoise == table.Count)
            return;
        for (int c = 0; c < table.Columns; c++)
        {
            double least = double.MaxValue;
            double greatest = double.MinValue;
            for (int i = 0; i < firstNoise; i++)
            {
                least = Math.Min(least, table[i][c]);
                greatest = Math.Max(greatest, table[i][c]);
            }
            for (int i = firstNoise; i < table.Count; i++)
                table[i][c] = least + (greatest - least) * rng.NextDouble();
        }
    }

    private static Centers Table(double rows, double columns)
    {
        Require(rows >= 1, "number of rows", rows, "1 or more");
        Require(columns >= 1, "number of columns", columns, "1 or more");
        Require(
            rows * columns <= Array.MaxLength,
            "number of values (rows times columns)",
            rows * columns,
            $"at most {Array.MaxLength}"
        );
        return new((int)rows, (int)columns);
    }
}
