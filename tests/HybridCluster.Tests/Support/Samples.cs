using HybridCluster.Execution;
using HybridCluster.IO;

namespace HybridCluster.Tests;

/// <summary>Small ways to make and look at data sets.</summary>
internal static class Samples
{
    public static Dataset Column(params double[] values) => Dataset.Dense(values, 1);

    public static Dataset Table(params double[][] rows) => Dataset.Dense(rows);

    public static double[][] RowsOf(Dataset data) =>
        [
            .. Enumerable
                .Range(0, data.Rows)
                .Select(i =>
                {
                    double[] row = new double[data.Columns];
                    data.CopyRow(i, row);
                    return row;
                }),
        ];

    public static Dataset Singles(double[][] rows) =>
        Dataset.Dense(rows.SelectMany(row => row).Select(value => (float)value).ToArray(), rows[0].Length);

    public static Dataset Sparse(double[][] rows, bool keepZeros = false, bool reversed = false)
    {
        var entries = rows.Select(row => row.Index().Where(entry => keepZeros || entry.Item != 0))
            .Select(row => (reversed ? row.Reverse() : row).ToArray())
            .ToArray();
        long[] starts = new long[rows.Length + 1];
        for (int i = 0; i < rows.Length; i++)
            starts[i + 1] = starts[i] + entries[i].Length;
        return Dataset.Sparse(
            [.. entries.SelectMany(row => row).Select(entry => entry.Item)],
            [.. entries.SelectMany(row => row).Select(entry => entry.Index)],
            starts,
            rows[0].Length
        );
    }

    /// <summary>Gaussian clusters of spread 1 around centres of the given spread.</summary>
    public static double[][] Blobs(int rows, int columns, int clusters, double spread, ulong seed)
    {
        var rng = new Rng(seed);
        double[][] centers =
        [
            .. Enumerable
                .Range(0, clusters)
                .Select(_ => Enumerable.Range(0, columns).Select(_ => spread * rng.NextGaussian()).ToArray()),
        ];
        return
        [
            .. Enumerable
                .Range(0, rows)
                .Select(i => centers[i % clusters].Select(value => value + rng.NextGaussian()).ToArray()),
        ];
    }

    public static double[][] Map(double[][] rows, Func<double, double> map) =>
        [.. rows.Select(row => row.Select(map).ToArray())];

    /// <summary>One of the public data sets, without its classes.</summary>
    public static Dataset Shared(string name)
    {
        string path = Prerequisite.SharedData(name);
        bool hasClasses =
            name.EndsWith(".csv", StringComparison.Ordinal)
            && File.ReadLines(path).First().Contains("class", StringComparison.Ordinal);
        return DataFile.Read(path, hasClasses ? new ReadOptions { Ignore = ["class"] } : null).Data;
    }

    public static KMeansOptions From(Refinement refinement, Dataset start) =>
        new() { Refinement = refinement, InitialCenters = start };
}
