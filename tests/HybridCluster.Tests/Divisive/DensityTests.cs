using HybridCluster.Api;
using HybridCluster.Divisive;
using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>The linear-time density against its definition.</summary>
public class DensityTests
{
    [Fact]
    public void The_density_and_the_cut_are_those_of_the_definition()
    {
        int cuts = 0;
        for (ulong seed = 0; seed < 240; seed++)
        {
            var rng = new Rng(seed);
            double[] values =
            [
                .. Enumerable
                    .Range(0, seed < 3 ? 4500 : 3 + rng.Next(200))
                    .Select(i =>
                        (seed % 4) switch
                        {
                            0 => rng.NextGaussian() + 3 * (i % 3),
                            1 => Math.Exp(rng.NextGaussian()),
                            2 => Math.Round(8 * Math.Abs(rng.NextGaussian()) + 20 * (i % 2)),
                            _ => rng.NextDouble(),
                        }
                    ),
            ];
            double[] weights = [.. values.Select((_, i) => seed % 3 == 0 && i > 1 ? rng.Next(4) : 1.0)];
            var line = LineOf(seed % 3 == 0 ? Column(values).WithWeights(weights) : Column(values));
            double[] copies = [.. values.SelectMany((value, i) => Enumerable.Repeat(value, (int)weights[i]))];
            var (densities, threshold) = ByDefinition(copies);
            Assert.Equal(densities, ParzenDensity.Of(line, default).Densities, (a, b) => Math.Abs(a - b) < 1e-12 * a);
            Assert.Equal(threshold ?? -99, DensityMinimum.Deepest(line, 1, default)?.Threshold ?? -99, 1e-9);
            cuts += threshold is null ? 0 : 1;
        }
        Assert.InRange(cuts, 120, 235);
    }

    [Fact]
    public void Rounding_makes_no_minimum_among_close_or_evenly_spaced_points()
    {
        double[] hump = [.. Enumerable.Range(1, 999).Select(i => Math.Log(i / (1000.0 - i)))];
        Assert.Null(
            DensityMinimum.Deepest(
                LineOf(Column([.. hump.SelectMany(x => new[] { x, x + 1e-15, x + 1e-11 })])),
                1,
                default
            )
        );
        Assert.Null(
            DensityMinimum.Deepest(LineOf(Column([.. Enumerable.Range(0, 300_000).Select(i => (double)i)])), 1, default)
        );
    }

    [Fact]
    public void A_symmetric_valley_is_cut_in_the_middle_and_the_sign_does_not_matter()
    {
        Assert.Equal(
            [0, 0, 0, 0, 1, 1, 1, 1],
            DivisiveClustering.Fit(Column(0, 0, 0, 2, 8, 10, 10, 10), DivisiveOptions.DePddp).Labels
        );
        double[] values = [0, 0.1, 0.2, 0.3, 4, 9.7, 9.8, 9.9, 10];
        Assert.Equal([5, 4], DivisiveClustering.Fit(Column(values), DivisiveOptions.DePddp with { K = 2 }).Sizes);
        Assert.Equal(
            [4, 5],
            DivisiveClustering
                .Fit(Column([.. values.Select(value => -value)]), DivisiveOptions.DePddp with { K = 2 })
                .Sizes
        );
    }

    [Fact]
    public void The_likelihood_ratio_is_the_formulas()
    {
        // Sides {-3, -1} and {1, 3}, each of variance 1 and share 1/2, against one Gaussian of variance 5.
        static double Normal(double x, double mean, double variance) =>
            Math.Exp(-(x - mean) * (x - mean) / (2 * variance)) / Math.Sqrt(variance);
        double[] values = [-3, -1, 1, 3];
        Assert.Equal(
            2 * values.Sum(x => Math.Log((Normal(x, -2, 1) + Normal(x, 2, 1)) / 2 / Normal(x, 0, 5))),
            LikelihoodRatio.Of(LineOf(Column(values))),
            1e-12
        );
        foreach (var stop in new[] { SplitStop.LikelihoodRatio, SplitStop.RandomLikelihoodRatio })
            Assert.Equal(2, DivisiveClustering.Fit(Synthetic.NoisyPair(6000, 2).Data, new() { Stop = stop }).Model.K);
    }

    [Fact]
    public void A_splits_curve_is_a_density_that_is_low_at_the_cut()
    {
        var data = Synthetic.NoisyPair(500, 2).Data;
        var curve = DensityCurve.Of(
            data,
            DivisiveClustering.Fit(data, DivisiveOptions.DePddp with { Scaling = Scaling.Range }),
            0,
            200
        );
        Assert.Equal(1, curve.Densities.Sum() * (curve.Positions[1] - curve.Positions[0]), 0.002);
        Assert.InRange(
            curve.Densities[Array.FindIndex(curve.Positions, x => x > curve.Threshold)] / curve.Densities.Max(),
            0,
            0.1
        );
    }

    private static SortedProjection LineOf(Dataset column) =>
        Solvers.On("builtin", column, points => SortedProjection.Along(points, [1]));

    private static (double[] Densities, double? Threshold) ByDefinition(double[] values)
    {
        double mean = values.Average();
        double h = Math.Sqrt(values.Average(x => (x - mean) * (x - mean))) * Math.Pow(4.0 / (3 * values.Length), 0.2);
        double[] x = [.. values.Distinct().Order()];
        double[] f = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            foreach (double value in values)
                f[i] +=
                    Math.Exp(-(x[i] - value) * (x[i] - value) / (2 * h * h))
                    / (values.Length * h * Math.Sqrt(2 * Math.PI));
        }
        int[] minima =
        [
            .. Enumerable.Range(1, Math.Max(x.Length - 2, 0)).Where(i => f[i] < f[i - 1] && f[i] < f[i + 1]),
        ];
        if (minima.Length == 0)
            return (f, null);
        int m = minima.MinBy(i => f[i]);
        return (f, (x[m] + x[x[m + 1] - x[m] > x[m] - x[m - 1] ? m + 1 : m - 1]) / 2);
    }
}
