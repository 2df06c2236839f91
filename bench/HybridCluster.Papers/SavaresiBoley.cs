using HybridCluster.Api;
using HybridCluster.Divisive;
using HybridCluster.Spectral;

namespace HybridCluster.Papers;

/// <summary>Savaresi and Boley, Figures 5 to 10: one split of a uniform ellipsoid.</summary>
internal static class SavaresiBoley
{
    private const int Angles = 360;

    public static void Run(Lab lab)
    {
        AngleMaps(lab);
        Dispersion(lab);
        Iterations(lab);
        Losses(lab);
    }

    private static void AngleMaps(Lab lab)
    {
        Lab.Table(
            "Figures 5 and 6: one Lloyd step as a map of the angle (means of 20 sets)",
            "a",
            "N",
            "Distance from arctan(a² tan α), rms radians",
            "Stable splits"
        );
        foreach (double a in new[] { 0.6, 0.9 })
        {
            foreach (int n in new[] { 15, 30, 100, 2000 })
            {
                var maps = lab.Repeat(20, seed => AngleMap(a, n, seed));
                Lab.Row(
                    $"{a}",
                    $"{n}",
                    $"{maps.Average(map => map.Distance):F3}",
                    $"{maps.Average(map => map.Stable):F1}"
                );
            }
        }
    }

    // A line at angle alpha to the short axis has the normal (sin alpha, cos alpha). The stable splits are those where
    // the iteration ends.
    private static (double Distance, int Stable) AngleMap(double a, int n, int seed)
    {
        using var context = CallContext.ToFit(
            Synthetic.Ellipsoid(n, [a, 1], seed).Data,
            Metric.Euclidean,
            Scaling.None,
            new(1, null, null, default)
        );
        var points = CenteredPoints.Of(context.Problem);
        var stable = new HashSet<double>();
        double squares = 0;
        for (int step = 0; step < Angles; step++)
        {
            double alpha = Math.PI * ((step + 0.5) / Angles - 0.5);
            var split = Halves.TwoMeans(
                points,
                Plane.ThroughMean(points, [Math.Sin(alpha), Math.Cos(alpha)]),
                maxIterations: 2
            )!;
            double next = Math.Atan2(split.Plane.Normal[0], split.Plane.Normal[1]);
            squares += Math.Pow(Math.IEEERemainder(next - Math.Atan(a * a * Math.Tan(alpha)), Math.PI), 2);
            stable.Add(Halves.TwoMeans(points, split.Plane, maxIterations: 1000)!.Gain);
        }
        return (Math.Sqrt(squares / Angles), stable.Count);
    }

    private static void Dispersion(Lab lab)
    {
        int[] sizes = [10, 100, 1000, 5000];
        Lab.Table(
            "Figure 7: rms dispersion of the centres over 100 starts (means of 20 sets)",
            ["a", .. sizes.Select(n => $"N = {n}")]
        );
        foreach (double a in new[] { 0.6, 0.7, 0.8, 0.9 })
            Lab.Row([
                $"{a}",
                .. sizes.Select(n =>
                    $"{lab.Repeat(20, seed => Dispersion(Synthetic.Ellipsoid(n, [a, 1], seed).Data)).Average():F3}"
                ),
            ]);
    }

    // Of the two centres, the one higher on the long axis.
    private static double Dispersion(Dataset data)
    {
        var models = Enumerable.Range(0, 100).Select(seed => RandomStart(data, seed).Model);
        double[][] upper =
        [
            .. models.Select(model => model.Center(model.Center(0)[1] > model.Center(1)[1] ? 0 : 1).ToArray()),
        ];
        return double.Hypot(
            Lab.Deviation(upper.Select(center => center[0])),
            Lab.Deviation(upper.Select(center => center[1]))
        );
    }

    private static void Iterations(Lab lab)
    {
        Lab.Table(
            "Figure 8: iterations at N = 20000 (means of 100 sets)",
            "a",
            "Paper's text",
            "Paper's formula, -4 / ln(a²)",
            "Ours"
        );
        foreach (var (a, text) in new[] { (0.6, ""), (0.7, "10-15"), (0.8, ""), (0.9, "40"), (0.95, "80") })
        {
            var iterations = lab.Repeat(100, seed =>
                RandomStart(Synthetic.Ellipsoid(20000, [a, 1], seed).Data, seed).Iterations
            );
            Lab.Row($"{a}", text, $"{-4 / Math.Log(a * a):F1}", $"{iterations.Average():F1}");
        }
    }

    private static void Losses(Lab lab)
    {
        Lab.Table(
            "Figures 9 and 10: loss in 100 columns, from 0 (best of 1000 starts) to 1 (no split)",
            "N",
            "Source",
            "Random start, mean",
            "Worst",
            "PDDP",
            "PDDP, then 2-means"
        );
        double[] axes = [1, .. Enumerable.Range(0, 99).Select(c => 0.05 + 0.9 * c / 98)];
        foreach (var (n, worst, refined) in new[] { (1000, "0.9", "0.01"), (5000, "0.4", "0") })
        {
            var data = Synthetic.Ellipsoid(n, axes).Data;
            double[] random = lab.Repeat(1000, seed => RandomStart(data, seed).Splits[0].Gain);
            double pddp = DivisiveClustering.Fit(data, DivisiveOptions.Pddp with { K = 2 }).Splits[0].Gain;
            double both = DivisiveClustering.Fit(data, new() { K = 2 }).Splits[0].Gain;
            double best = Math.Max(random.Max(), both);
            Lab.Row($"{n}", "paper", "above PDDP", worst, "0.05", refined);
            Lab.Row([
                $"{n}",
                "ours",
                .. new[] { random.Average(), random.Min(), pddp, both }.Select(gain => $"{1 - gain / best:F3}"),
            ]);
        }
    }

    private static DivisiveResult RandomStart(Dataset data, int seed) =>
        DivisiveClustering.Fit(
            data,
            new()
            {
                K = 2,
                Start = SplitStart.MirroredRow,
                Seed = seed,
                Threads = 1,
            }
        );
}
