using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class DistributedLineTests
{
    private const int Rows = 240_000;

    [Theory]
    [InlineData("normal", 5, false)]
    [InlineData("normal", 200, true)]
    [InlineData("heavy tails", 40, false)]
    public void Many_values_are_summarised_and_cost_nearly_the_optimum(string shape, int k, bool sorted)
    {
        var rng = new Rng(3);
        double[] values = new double[Rows];
        foreach (ref double value in values.AsSpan())
            value = shape == "normal" ? rng.NextGaussian() : Math.Exp(3 * rng.NextGaussian());
        if (sorted)
            Array.Sort(values);

        var (fit, summed) = FitOverRanks(values, k);
        Assert.InRange(summed, 1, Rows / 2);
        Assert.InRange(fit.Cost / KMeans.Fit(Column(values), k).Cost, 1 - 1e-12, 1 + 1e-5);
        Assert.Contains("summaries", fit.Notices[0]);

        // The largest values of the heavy tail are true strays. The last of a Gaussian's are not.
        if (shape == "normal")
            Assert.Single(fit.Notices);
        else
            Assert.Contains("stray", Assert.Single(fit.Notices.Skip(1)));
    }

    [Fact]
    public void Few_distinct_values_travel_once_and_give_the_optimum()
    {
        var rng = new Rng(4);
        double[] values = [.. Enumerable.Range(0, Rows).Select(_ => Math.Round(100 * rng.NextGaussian()))];
        var (fit, summed) = FitOverRanks(values, 9);
        Assert.InRange(summed, 1, 5000);
        Assert.Equal(KMeans.Fit(Column(values), 9).Model.Centers.ToArray(), fit.Model.Centers.ToArray());
        Assert.Empty(fit.Notices);
    }

    // The ranks have a quarter of the rows, none, and the rest.
    private static (KMeansResult Fit, long Summed) FitOverRanks(double[] values, int k)
    {
        int[] starts = [0, Rows / 4, Rows / 4, Rows];
        return Rank.Run(3, rank =>
        {
            var own = Column(values[starts[rank.Number]..starts[rank.Number + 1]]);
            return (KMeans.Fit(own, k, new() { Collective = rank, Threads = 1 }), rank.Summed);
        })[0];
    }
}
