using HybridCluster.Execution;

namespace HybridCluster.Platforms;

/// <summary>
/// Six overlapping groups of positive rows, which suit every metric and have many near ties. They are made by
/// arithmetic alone, so that every platform starts from the same bits.
/// </summary>
internal static class Samples
{
    private const int Groups = 6;

    public static Dataset Doubles(int rows, int columns) => Dataset.Dense(Values(rows, columns), columns);

    public static Dataset Floats(int rows, int columns) =>
        Dataset.Dense(Array.ConvertAll(Values(rows, columns), value => (float)value), columns);

    /// <summary>Keeps the largest values, about a quarter of them.</summary>
    public static Dataset Sparse(int rows, int columns)
    {
        double[] values = Values(rows, columns);
        int[] kept = [.. Enumerable.Range(0, values.Length).Where(place => values[place] > 2.5)];
        long[] starts = new long[rows + 1];
        foreach (int place in kept)
            starts[place / columns + 1]++;
        for (int row = 0; row < rows; row++)
            starts[row + 1] += starts[row];
        return Dataset.Sparse(
            Array.ConvertAll(kept, place => values[place]),
            Array.ConvertAll(kept, place => place % columns),
            starts,
            columns
        );
    }

    /// <summary>The distances between points on a line.</summary>
    public static Dataset Distances(int rows)
    {
        double[] places = Values(rows, 1);
        return Dataset.Dense<double>([.. from a in places from b in places select Math.Abs(a - b)], rows);
    }

    public static Dataset Weighted(Dataset data) =>
        data.WithWeights(Enumerable.Range(0, data.Rows).Select(row => row % 7 / 3.0).ToArray());

    /// <summary>Each row comes four times.</summary>
    public static Dataset Repeated(int rows, int columns)
    {
        double[] values = Values(rows / 4, columns);
        return Dataset.Dense<double>([.. values, .. values, .. values, .. values], columns);
    }

    private static double[] Values(int rows, int columns)
    {
        var rng = new Rng((ulong)columns);
        double[] centers = [.. Enumerable.Range(0, Groups * columns).Select(_ => 2 * rng.NextDouble())];
        double[] values = new double[rows * columns];
        for (int place = 0; place < values.Length; place++)
            values[place] = centers[place % centers.Length] + rng.NextDouble() + rng.NextDouble();
        return values;
    }
}
