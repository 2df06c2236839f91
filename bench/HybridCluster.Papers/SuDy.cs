using HybridCluster.Execution;

namespace HybridCluster.Papers;

/// <summary>Su and Dy, Tables 2 and 3: PCA-Part against random starts.</summary>
internal static class SuDy
{
    private static readonly (string File, int K, string[] Paper)[] Sets =
    [
        ("pendigits", 10, ["4.37e7 / 4.52e7 / 5.44e7; 32.3", "4.93e7 / 5.09e7 / 5.47e7; 30.3", "5.00e7; 15"]),
        ("segmentation", 7, ["1.35e7 / 1.49e7 / 2.15e7; 23.9", "1.35e7 / 1.44e7 / 2.15e7; 24.7", "1.38e7; 14"]),
        ("letter", 26, ["611567 / 620258 / 636249; 85.2", "611008 / 623269 / 646874; 84.9", "617846; 85"]),
    ];

    public static void Run(Lab lab)
    {
        Lab.Table(
            "Tables 2 and 3: SSE (least / mean / greatest of 100 runs); iterations",
            "Data",
            "Start",
            "Paper",
            "Ours"
        );
        foreach (var (file, k, paper) in Sets)
            Compare(lab, file, lab.Load(file + ".csv").Data, k, paper);

        // The paper's two synthetic sets are only pictured. In these bars, the first or the second direction separates
        // better.
        Compare(lab, "bars end to end", Bars(16, 0), 2, ["", "", "near the least"]);
        Compare(lab, "bars side by side", Bars(0, 6.4), 2, ["", "", "above the mean"]);
    }

    private static void Compare(Lab lab, string name, Dataset data, int k, string[] paper)
    {
        foreach (var (place, seeding) in new[] { Seeding.Random, Seeding.RandomPartition, Seeding.PcaPart }.Index())
        {
            var fits = lab.Repeat(seeding == Seeding.PcaPart ? 1 : 100, seed => KMeans.Fit(
                    data,
                    k,
                    new()
                    {
                        Seeding = seeding,
                        Refinement = Refinement.Lloyd,
                        Seed = seed,
                        Threads = 1,
                    }
                ));
            double[] costs = [.. fits.Select(fit => fit.Cost)];
            string format = costs[0] > 1e6 ? "0.00e0" : "F0";
            var spread = new[] { costs.Min(), costs.Average(), costs.Max() }.Select(cost =>
                cost.ToString(format, null)
            );
            string ours =
                seeding == Seeding.PcaPart
                    ? $"{costs[0]:F2}; {fits[0].Iterations}"
                    : $"{string.Join(" / ", spread)}; {fits.Average(fit => fit.Iterations):F1}";
            Lab.Row(name, seeding.ToString(), paper[place], ours);
        }
    }

    private static Dataset Bars(double along, double across)
    {
        var rng = new Rng(1);
        return Dataset.Dense([
            .. Enumerable
                .Range(0, 4000)
                .Select(i =>
                    new[] { along * (i % 2) + 12 * rng.NextDouble(), across * (i % 2) + 0.2 * rng.NextGaussian() }
                ),
        ]);
    }
}
