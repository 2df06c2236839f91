using System.Diagnostics;
using HybridCluster.Execution;

namespace HybridCluster.Papers;

/// <summary>
/// How well the fit without k finds it, beside Kovaleva and Mirkin's figures and a sweep of silhouettes in
/// scikit-learn.
/// </summary>
internal static class FindingK
{
    // No data set of these seeds was seen while the method was made.
    private const int FirstSeed = 1000;
    private const int PeerSets = 2;

    // The better of dePDDP and BiKM-R(a) in the paper's Tables 3 to 5: for each a and K*, without and with noise.
    private static readonly double[] PaperAri =
    [
        1,
        1,
        1,
        1,
        1,
        1,
        0.97,
        0.99,
        1,
        1,
        1,
        0.99,
        0.95,
        0.98,
        0.95,
        0.94,
        0.98,
        0.99,
        0.95,
        0.90,
        0.50,
        0.73,
        0.06,
        0.28,
    ];

    public static void Run(Lab lab)
    {
        using var peer = lab.Quick
            ? null
            : Process.Start(
                new ProcessStartInfo("python3", Path.Combine("bench", "silhouette_sweep.py"))
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    Environment = { ["OMP_NUM_THREADS"] = "1" },
                }
            );
        Intermix(lab, peer);
        PublicSets(lab, peer);
        peer?.StandardInput.Close();
        OnePeak(lab);
        OtherShapes(lab);
    }

    private static void Intermix(Lab lab, Process? peer)
    {
        Lab.Table(
            "Finding k: the intermix generator",
            "a",
            "K*",
            "Noise",
            "Mean k",
            "Mean ARI",
            "Paper's best ARI",
            "Sweep's k",
            "Sweep's ARI"
        );
        int cell = 0;
        foreach (
            var (a, k, noise) in from a in (double[])[0.75, 0.5, 0.25]
            from k in (int[])[5, 9, 15, 25]
            from noise in (double[])[0, 0.2]
            select (a, k, noise)
        )
        {
            var sets = lab.Repeat(20, seed =>
                Synthetic.Intermix(k, a, noise: noise, seed: FirstSeed + 20 * cell + seed)
            );
            string[] ours = Means(sets.Select(set => (set.Labels, Find(set.Data).Labels)));
            string[] theirs = peer is null
                ? ["", ""]
                : Means(sets.Take(PeerSets).Select(set => (set.Labels, Sweep(peer, set.Data, 30))));
            Lab.Row([$"{a}", $"{k}", $"{noise:0%}", .. ours, $"{PaperAri[cell++]:0.00}", .. theirs]);
        }
    }

    private static void PublicSets(Lab lab, Process? peer)
    {
        Lab.Table(
            "Finding k: public data sets",
            "Data",
            "Classes",
            "k",
            "ARI",
            "k over 10 seeds",
            "Time over a fit with that k",
            "Sweep's k",
            "Sweep's ARI"
        );
        foreach (
            string file in (string[])
                [
                    "s1.csv",
                    "s2.csv",
                    "s3.csv",
                    "s4.csv",
                    "a3.csv",
                    "unbalance.csv",
                    "birch1.csv",
                    "iris.csv",
                    "segmentation.csv",
                    "pendigits.csv",
                    "letter.csv",
                    "classic.mtx",
                    "k1b.mtx",
                    "re0.mtx",
                ]
        )
        {
            var (data, classes) = lab.Load(file);
            var options = data.IsSparse
                ? new KMeansOptions
                {
                    Metric = Metric.Cosine,
                    Scaling = Scaling.TfIdf,
                    Threads = 1,
                }
                : new() { Threads = 1 };
            int[] ks = lab.Repeat(10, seed => KMeans.Fit(data, options with { Seed = seed }).Model.K);
            var (fit, ratio) = Timed(data, options);
            int count = classes.Distinct().Count();
            string[] theirs =
                peer is null || data.IsSparse || data.Rows > 20000
                    ? ["", ""]
                    : Means([(classes, Sweep(peer, data, Math.Max(30, count + 10)))]);
            Lab.Row([
                Path.GetFileNameWithoutExtension(file),
                $"{count}",
                .. Means([(classes, fit.Labels)]),
                Range(ks),
                $"{ratio:0.0}",
                .. theirs,
            ]);
        }
    }

    private static void OnePeak(Lab lab)
    {
        Lab.Table(
            "Finding k: data sets with one peak that were given k = 1",
            "Rows",
            "Round Gaussian",
            "Stretched Gaussian",
            "Uniform ellipsoid",
            "Uniform box"
        );
        foreach (int rows in (int[])[50, 300, 2000])
        {
            Lab.Row([
                $"{rows}",
                .. Enumerable
                    .Range(0, 4)
                    .Select(shape =>
                    {
                        bool[] right =
                        [
                            .. ((int[])[2, 3, 10, 30, 100]).SelectMany(columns =>
                                lab.Repeat(rows < 1000 ? 40 : 20, seed =>
                                    Find(Body(shape, rows, columns, FirstSeed + 100 * columns + seed)).Model.K == 1
                                )
                            ),
                        ];
                        return $"{right.Count(one => one)} of {right.Length}";
                    }),
            ]);
        }
    }

    private static void OtherShapes(Lab lab)
    {
        Lab.Table(
            "Finding k: other sizes (the intermix generator at a = 0.75)",
            "Rows",
            "Columns",
            "K*",
            "Smallest and largest cluster",
            "k",
            "ARI",
            "Time over a fit with that k"
        );
        (int Rows, int Columns, int K)[] shapes =
        [
            (60, 15, 3),
            (100, 2000, 4),
            (5000, 5, 12),
            (3000, 100, 40),
            (30000, 15, 200),
            (100000, 784, 10),
            (1000000, 8, 20),
        ];
        foreach (var (rows, columns, k) in shapes.Where(shape => !lab.Quick || shape.Rows <= 5000))
        {
            var set = Synthetic.Intermix(k, 0.75, rows, columns, minSize: 15, seed: FirstSeed);
            var (fit, ratio) = Timed(set.Data, new() { Threads = 1 });
            Lab.Row([
                $"{rows}",
                $"{columns}",
                $"{k}",
                Range([.. set.Labels.CountBy(label => label).Select(size => size.Value)]),
                .. Means([(set.Labels, fit.Labels)]),
                $"{ratio:0.0}",
            ]);
        }
    }

    // All but the round Gaussian have axes of 5, 3, 1.8 and so on down to 1.
    private static Dataset Body(int shape, int rows, int columns, int seed)
    {
        var rng = new Rng((ulong)seed);
        double[] axes = [.. Enumerable.Range(0, columns).Select(c => shape == 0 ? 1 : 1 + 4.0 / (1 + c * c))];
        return shape == 2
            ? Synthetic.Ellipsoid(rows, axes, seed).Data
            : Dataset.Dense(
                [
                    .. Enumerable
                        .Range(0, rows * columns)
                        .Select(i => axes[i % columns] * (shape == 3 ? rng.NextDouble() : rng.NextGaussian())),
                ],
                columns
            );
    }

    private static KMeansResult Find(Dataset data) => KMeans.Fit(data, new KMeansOptions { Threads = 1 });

    // By processor time, which other work on the machine hardly changes.
    private static (KMeansResult Fit, double Ratio) Timed(Dataset data, KMeansOptions options)
    {
        var start = Environment.CpuUsage.TotalTime;
        var fit = KMeans.Fit(data, options);
        var found = Environment.CpuUsage.TotalTime;
        KMeans.Fit(data, fit.Model.K, options);
        return (fit, (found - start) / (Environment.CpuUsage.TotalTime - found));
    }

    private static int[] Sweep(Process peer, Dataset data, int mostK)
    {
        peer.StandardInput.WriteLine($"{data.Rows} {data.Columns} {mostK}");
        double[] row = new double[data.Columns];
        for (int i = 0; i < data.Rows; i++)
        {
            data.CopyRow(i, row);
            peer.StandardInput.Write($"{string.Join(' ', row)} ");
        }
        peer.StandardInput.WriteLine();
        return
        [
            .. (
                peer.StandardOutput.ReadLine()
                ?? throw new InvalidInputException("The peer ended: it needs python3 with scikit-learn.")
            )
                .Split(' ')
                .Select(int.Parse),
        ];
    }

    private static string[] Means(IEnumerable<(int[] Truth, int[] Labels)> fits)
    {
        var scores = fits.Select(fit =>
                (K: fit.Labels.Distinct().Count(), Ari: Scores.AdjustedRand(fit.Truth, fit.Labels))
            )
            .ToArray();
        return [$"{scores.Average(score => score.K):0.##}", $"{scores.Average(score => score.Ari):0.000}"];
    }

    private static string Range(int[] values) =>
        values.Min() == values.Max() ? $"{values[0]}" : $"{values.Min()} to {values.Max()}";
}
