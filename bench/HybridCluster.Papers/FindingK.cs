using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Papers;

/// <summary>How well the fit without k finds it, on made data and on the public sets as they come.</summary>
internal static class FindingK
{
    // No data set of these seeds was seen while the method was made.
    private const int FirstSeed = 1000;

    // The better of dePDDP and BiKM-R(a) in Kovaleva and Mirkin's Tables 3 to 5: for each spread a, and K* of 5, 9, 15
    // and 25, without and with noise.
    private static readonly (double Spread, double[] Ari)[] Paper =
    [
        (0.75, [1, 1, 1, 1, 1, 1, 0.97, 0.99]),
        (0.5, [1, 1, 1, 0.99, 0.95, 0.98, 0.95, 0.94]),
        (0.25, [0.98, 0.99, 0.95, 0.90, 0.50, 0.73, 0.06, 0.28]),
    ];

    private enum Shape
    {
        RoundGaussian,
        StretchedGaussian,
        Ellipsoid,
        Box,
        TurnedBox,
    }

    public static void Run(Lab lab)
    {
        Intermix(lab);
        PublicSets(lab);
        OnePeak(lab);
        OtherShapes(lab);
    }

    private static void Intermix(Lab lab)
    {
        Lab.Table("Finding k: the intermix generator", "a", "K*", "Noise", "Mean k", "Mean ARI", "Paper's best ARI");
        int firstSeed = FirstSeed;
        foreach (var (a, paperAri) in Paper)
        {
            var cells = from k in (int[])[5, 9, 15, 25] from noise in (double[])[0, 0.2] select (k, noise);
            foreach (var ((k, noise), theirs) in cells.Zip(paperAri))
            {
                var sets = lab.Repeat(20, seed => Synthetic.Intermix(k, a, noise: noise, seed: firstSeed + seed));
                string[] ours = Means(sets.Select(set => (set.Labels, Find(set.Data).Labels)));
                Lab.Row([$"{a}", $"{k}", $"{noise:0%}", .. ours, $"{theirs:0.00}"]);
                firstSeed += 20;
            }
        }
    }

    private static void PublicSets(Lab lab)
    {
        Lab.Table(
            "Finding k: public data sets",
            "Data",
            "Classes",
            "k",
            "ARI",
            "k over 10 seeds",
            "Time over a fit with that k"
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
            Lab.Row([
                Path.GetFileNameWithoutExtension(file),
                $"{count}",
                .. Means([(classes, fit.Labels)]),
                Range(ks),
                $"{ratio:0.0}",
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
            "Uniform box",
            "Turned box"
        );
        foreach (int rows in (int[])[50, 300, 2000])
            Lab.Row([$"{rows}", .. Enum.GetValues<Shape>().Select(shape => CountOnes(lab, shape, rows))]);
    }

    private static string CountOnes(Lab lab, Shape shape, int rows)
    {
        var ks = new List<int>();
        foreach (int columns in (int[])[2, 3, 10, 30, 100])
        {
            int K(int seed) => Find(Body(shape, rows, columns, FirstSeed + 100 * columns + seed)).Model.K;
            ks.AddRange(lab.Repeat(rows < 1000 ? 40 : 20, K));
        }
        return $"{ks.Count(k => k == 1)} of {ks.Count}";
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
    private static Dataset Body(Shape shape, int rows, int columns, int seed)
    {
        double stretch = shape == Shape.RoundGaussian ? 0 : 4;
        double[] axes = [.. Enumerable.Range(0, columns).Select(c => 1 + stretch / (1 + c * c))];
        if (shape == Shape.Ellipsoid)
            return Synthetic.Ellipsoid(rows, axes, seed).Data;

        var rng = new Rng((ulong)seed);
        Func<double> draw = shape is Shape.Box or Shape.TurnedBox ? rng.NextDouble : rng.NextGaussian;
        double[][] values = [.. Enumerable.Range(0, rows).Select(_ => Array.ConvertAll(axes, axis => axis * draw()))];
        if (shape == Shape.TurnedBox)
        {
            // A reflection in a random plane.
            double[] normal = Array.ConvertAll(axes, _ => rng.NextGaussian());
            foreach (double[] row in values)
                DenseKernels.AddScaled(
                    normal,
                    -2 * DenseKernels.Dot(row, normal) / DenseKernels.Dot(normal, normal),
                    row
                );
        }
        return Dataset.Dense(values);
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
