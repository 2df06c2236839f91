using HybridCluster.Api;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class OptimalLineTests
{
    [Theory]
    [InlineData(37)]
    [InlineData(5000)]
    [InlineData(5321)]
    public void EvenlySpacedValuesAreCutEvenly(int k)
    {
        const int Count = 200000;
        static double Scatter(double size) => size * (size * size - 1) / 12;
        var (centers, cost) = Solve(Column([.. Enumerable.Range(0, Count).Select(i => 1e15 + i)]), k);
        Assert.Equal(k, centers.Length);
        Assert.Equal(Count % k * Scatter(Count / k + 1) + (k - Count % k) * Scatter(Count / k), cost, 1e-14 * cost);
    }

    [Fact]
    public void ItAgreesWithTheQuadraticProgramme()
    {
        var rng = new Rng(3);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] values =
            [
                .. Enumerable
                    .Range(0, 2 + rng.Next(60))
                    .Select(_ =>
                        (trial % 3) switch
                        {
                            0 => rng.Next(40),
                            1 => rng.NextGaussian(),
                            _ => Math.Exp(8 * rng.NextGaussian()),
                        }
                    ),
            ];
            double[] weights = [.. values.Select(_ => trial % 2 == 0 ? 1 : Math.Exp(3 * rng.NextGaussian()))];
            int k = 1 + rng.Next(values.Length);
            double best = Quadratic(values, weights, k);
            Assert.Equal(best, Solve(Column(values).WithWeights(weights), k).Cost, 1e-11 * best);
        }
    }

    [Fact]
    public void FarOutliersAndTinyScalesTakeNoDigits()
    {
        Assert.Equal([-1e100, 0.5, 10.5, 1e100], Solve(Column(0, 1, 10, 11, 1e100, -1e100), 4).Centers);
        double tiny = Math.ScaleB(1, -700);
        Assert.Equal([tiny, 11 * tiny], Solve(Column(0, 2 * tiny, 10 * tiny, 12 * tiny), 2).Centers);
    }

    [Fact]
    public void FewDistinctValuesGiveFewerCentres() =>
        Assert.Equal(
            [0, 7],
            Solve(
                Sparse([
                        [0],
                        [0],
                        [7],
                        [7],
                        [3],
                    ])
                    .WithWeights(new double[] { 1, 1, 1, 1, 0 }),
                4
            ).Centers
        );

    private static (double[] Centers, double Cost) Solve(Dataset data, int k)
    {
        using var context = CallContext.ToFit(data, Metric.Euclidean, Scaling.None, default);
        return (OptimalLine.Solve(context.Problem, k, out double cost).Values, cost);
    }

    private static double Quadratic(double[] values, double[] weights, int k)
    {
        var items = values.Zip(weights, (value, weight) => (value, weight)).Order().ToArray();
        double[] best = [0, .. values.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round < k; round++)
        {
            for (int end = items.Length; end > 0; end--)
            {
                double mass = 0;
                double mean = 0;
                double cost = 0;
                for (int start = end - 1; start >= 0; start--)
                {
                    double weight = items[start].weight;
                    double gap = items[start].value - items[end - 1].value - mean;
                    cost += gap * gap * mass * weight / (mass + weight);
                    mean += gap * weight / (mass += weight);
                    best[end] = Math.Min(best[end], best[start] + cost);
                }
            }
        }
        return best[^1];
    }
}
