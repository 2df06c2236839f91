namespace HybridCluster.Papers;

/// <summary>Kovaleva and Mirkin, Tables 2 to 5 and Figures 4 and 5: dePDDP against BiKM-R.</summary>
internal static class KovalevaMirkin
{
    private static readonly (string Name, DivisiveOptions Options)[] Methods =
    [
        ("dePDDP", DivisiveOptions.DePddp),
        ("BiKM-R(a)", DivisiveOptions.BikmRA),
        ("BiKM-R", DivisiveOptions.BikmR),
    ];

    // The paper's K, ARI and purity. A line has the three methods without noise, and then with it.
    private static readonly (double Spread, int Clusters, string Paper)[] Settings =
    [
        (0.75, 5, "5.1 1.00 1.00|4.9 0.96 0.99|4.8 0.95 0.99|5.1 1.00 1.00|5.2 1.00 1.00|5.2 0.98 1.00"),
        (0.75, 9, "9.7 1.00 1.00|8.8 0.98 0.99|8.9 0.99 0.99|9.3 1.00 1.00|9.3 1.00 1.00|9.3 0.99 1.00"),
        (0.75, 15, "16.7 0.98 1.00|15.2 1.00 1.00|14.3 0.95 0.97|16.9 1.00 1.00|15.8 1.00 1.00|15.1 0.95 0.98"),
        (0.75, 25, "29.2 0.97 1.00|25.1 0.97 0.99|22.6 0.89 0.94|28.4 0.93 0.95|26.8 0.99 0.99|25.4 0.95 0.97"),
        (0.5, 5, "5.3 1.00 1.00|4.4 0.83 0.93|4.6 0.92 0.96|5.2 1.00 1.00|5.7 1.00 1.00|5.6 1.00 1.00"),
        (0.5, 9, "9.7 1.00 1.00|8.6 0.95 0.98|8.0 0.89 0.95|10.5 0.99 1.00|10.4 0.99 1.00|9.9 1.00 1.00"),
        (0.5, 15, "17.7 0.93 0.99|14.4 0.95 0.98|12.4 0.80 0.92|19.3 0.98 0.99|16.6 0.95 0.97|15.8 0.93 0.96"),
        (0.5, 25, "30.7 0.86 0.93|25.7 0.95 0.98|19.5 0.71 0.86|26.0 0.72 0.83|29.4 0.94 0.98|24.7 0.84 0.92"),
        (0.25, 5, "6.4 0.98 0.99|2.1 0.31 0.57|1.8 0.23 0.53|7.4 0.99 0.99|13.3 0.72 0.97|10.4 0.77 0.97"),
        (0.25, 9, "14.5 0.95 0.97|2.3 0.16 0.39|1.6 0.09 0.27|13.4 0.90 0.96|16.4 0.84 0.90|12.0 0.83 0.91"),
        (0.25, 15, "16.9 0.50 0.82|1.2 0.01 0.11|1.1 0.01 0.10|14.3 0.49 0.77|18.6 0.73 0.79|8.0 0.38 0.65"),
        (0.25, 25, "7.8 0.06 0.42|1.0 0.00 0.04|1.0 0.00 0.04|5.1 0.05 0.25|9.8 0.28 0.35|3.9 0.09 0.26"),
    ];

    public static void Run(Lab lab)
    {
        PlaneSets(lab);
        GeneratedSets(lab);
        NoiseCurves(lab);
    }

    private static void PlaneSets(Lab lab)
    {
        Lab.Table("Table 2: K, ARI, purity (ours for BiKM-R: means of 10 seeds)", "Data", "Method", "Paper", "Ours");
        foreach (
            var (file, paper) in new[]
            {
                ("s1", "23 0.969 0.9930|65 0.730 0.9709|25 0.929 0.9708"),
                ("s4", "31 0.5693 0.7534|144 0.3770 0.7444|27 0.5061 0.7332"),
            }
        )
        {
            var (data, classes) = lab.Load(file + ".csv");
            foreach (var (m, method) in Methods.Index())
                Lab.Row(
                    file,
                    method.Name,
                    Quote(paper, m),
                    Mean(lab.Repeat(m == 0 ? 1 : 10, seed => Fit(data, classes, method.Options, seed)), "F4")
                );
        }
    }

    private static void GeneratedSets(Lab lab)
    {
        Lab.Table(
            "Tables 3 to 5: K, ARI, purity (means of 20 sets)",
            "a",
            "K*",
            "Method",
            "Paper",
            "Ours",
            "Paper, 20% noise",
            "Ours, 20% noise"
        );
        foreach (var (spread, clusters, paper) in Settings)
        {
            foreach (var (m, method) in Methods.Index())
            {
                string Ours(double noise) =>
                    Mean(
                        lab.Repeat(20, seed =>
                            Fit(Synthetic.Intermix(clusters, spread, noise: noise, seed: seed), method.Options, seed)
                        ),
                        "F2"
                    );
                Lab.Row(
                    $"{spread}",
                    $"{clusters}",
                    method.Name,
                    Quote(paper, m),
                    Ours(0),
                    Quote(paper, m + 3),
                    Ours(0.2)
                );
            }
        }
    }

    private static void NoiseCurves(Lab lab)
    {
        double[] shares = [.. Enumerable.Range(0, 11).Select(tenths => tenths / 10.0)];
        Lab.Table(
            "Figures 4 and 5: ARI by share of noise, at a = 0.25 and K* = 15 (means of 10 sets)",
            ["N", "Method", .. shares.Select(share => $"{share}")]
        );
        foreach (int n in new[] { 1500, 3000 })
        {
            // The text speaks of the methods' own stops, and the captions of the partition at K = K*.
            foreach (
                var (name, options) in Methods[..2]
                    .Concat(Methods[..2].Select(method => ($"{method.Name} to K*", method.Options with { K = 15 })))
            )
            {
                double Index(double noise) =>
                    lab.Repeat(10, seed =>
                            Fit(Synthetic.Intermix(15, 0.25, n, noise: noise, seed: seed), options, seed).Index
                        )
                        .Average();
                Lab.Row([$"{n}", name, .. shares.Select(share => $"{Index(share):F2}")]);
            }
        }
    }

    private static Recovery Fit(SyntheticData set, DivisiveOptions options, int seed) =>
        Fit(set.Data, set.Labels, options, seed);

    // Noise comes last, and is not scored; nor is a cluster that holds nothing else.
    private static Recovery Fit(Dataset data, int[] classes, DivisiveOptions options, int seed)
    {
        int[] truth = [.. classes.Where(label => label >= 0)];
        int[] found = DivisiveClustering.Fit(data, options with { Seed = seed, Threads = 1 }).Labels[..truth.Length];
        return new(found.Distinct().Count(), Scores.AdjustedRand(truth, found), Scores.Purity(truth, found));
    }

    private static string Mean(Recovery[] runs, string format) =>
        $"{runs.Average(run => run.K):F1}, {runs.Average(run => run.Index).ToString(format, null)}, "
        + $"{runs.Average(run => run.Purity).ToString(format, null)}";

    private static string Quote(string figures, int place) =>
        figures.Split('|')[place].Replace(" ", ", ", StringComparison.Ordinal);

    private sealed record Recovery(int K, double Index, double Purity);
}
