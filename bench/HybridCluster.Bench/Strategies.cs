using HybridCluster.Execution;

namespace HybridCluster.Bench;

/// <summary>
/// The automatic choice of strategy beside every forced one, on real data of several widths, for several k, as floats
/// and as doubles.
/// </summary>
internal static class Strategies
{
    private const int MostRows = 20_000;
    private const int Iterations = 15;
    private const double Target = 1.15;

    private static readonly int[] Ks = [4, 32, 256, 1024];

    private static readonly (string Name, Tuning Tuning)[] Forced =
    [
        .. Enum.GetValues<ProductKind>().Select(kind => (kind.ToString(), new Tuning { Product = kind })),
        ("no bounds", new() { Bounds = false }),
        ("moved centres always", new() { MovedCenters = true }),
        ("moved centres never", new() { MovedCenters = false }),
        ("no rows kept", new() { KeepRows = false }),
    ];

    public static void Run()
    {
        var glosses = Harness.Shared("glosses.npy");
        (string Name, Dataset Data, int Columns)[] sets =
        [
            ("glosses", glosses, 8),
            ("letter", Harness.Shared("letter.csv", new() { Ignore = ["class"] }), 16),
            ("glosses", glosses, 48),
            ("sift", Harness.Shared("sift.npy"), 128),
            ("glosses", glosses, 384),
            ("fashion", Dataset.Dense(Harness.Fashion(), Harness.FashionColumns), Harness.FashionColumns),
        ];
        var ratios = new List<double>();
        foreach (var (name, data, columns) in sets)
        {
            double[] values = Leading(data, columns);
            var doubles = Dataset.Dense(values, columns);
            var floats = Dataset.Dense(Array.ConvertAll(values, value => (float)value), columns);
            foreach (int k in Ks)
            {
                ratios.Add(Compare($"{name}, {columns} floats, k = {k}", floats, k));
                ratios.Add(Compare($"{name}, {columns} doubles, k = {k}", doubles, k));
            }
        }
        Console.WriteLine(
            $"mean {ratios.Average():F2}, worst {ratios.Max():F2} (target {Target}); "
                + $"{ratios.Count(ratio => ratio > Target)} of {ratios.Count} miss it"
        );
    }

    // Returns the automatic choice's time over the best forced one's.
    private static double Compare(string name, Dataset data, int k)
    {
        var options = new KMeansOptions
        {
            Refinement = Refinement.Lloyd,
            Seeding = Seeding.Random,
            MaxIterations = Iterations,
        };
        Action Fit(Tuning tuning) => () => KMeans.Fit(data, k, options with { Tuning = tuning });

        // One round finds the contenders, which then race afresh, so that no lucky time of that round counts.
        double[] first = Harness.Race(1, [.. Forced.Select(forced => Fit(forced.Tuning))]);
        var contenders = Forced.Where((_, side) => first[side] < 1.3 * first.Min()).ToArray();
        int rounds = (int)Math.Clamp(0.25 / first.Min(), 2, 15);
        double[] seconds = Harness.Race(
            rounds,
            [Fit(Tuning.Default), .. contenders.Select(forced => Fit(forced.Tuning))]
        );
        double best = seconds[1..].Min();
        string winner = contenders[Array.IndexOf(seconds, best, 1) - 1].Name;
        Console.WriteLine($"{name}: {seconds[0] * 1e3:F1} ms, {seconds[0] / best:F2} of the best forced ({winner})");
        return seconds[0] / best;
    }

    // The first columns of rows from all over a data set.
    private static double[] Leading(Dataset data, int columns)
    {
        int rows = Math.Min(data.Rows, MostRows);
        double[] values = new double[rows * columns];
        double[] row = new double[data.Columns];
        for (int i = 0; i < rows; i++)
        {
            data.CopyRow((int)((long)data.Rows * i / rows), row);
            row.AsSpan(0, columns).CopyTo(values.AsSpan(i * columns));
        }
        return values;
    }
}
