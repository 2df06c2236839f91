using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Finding k where no valley parts the groups.</summary>
public class OverlapTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("heart", 2)]
    [InlineData("thyroid", 3)]
    [InlineData("wdbc", 2)]
    [InlineData("zoo", 4)]
    public void RealTablesWithoutValleysHaveOverlappingGroups(string name, int k)
    {
        var data = Shared($"labelled/real-{name}.csv");
        for (int seed = 0; seed < 3; seed++)
        {
            var fit = KMeans.Fit(data, new() { Scaling = Scaling.ZScore, Seed = seed }, Token);
            Assert.Equal((k, ClusterStructure.Overlapping), (fit.Model.K, fit.Evidence!.Structure));
        }
    }

    [Fact]
    public void OneMissedValleyAmongManyCostsNoCluster() =>
        Assert.Equal(31, Find(Shared("labelled/made-d31.csv")).Model.K);

    [Fact]
    public void TwoGaussiansThatOverlapAreTwoWithNoValley()
    {
        var evidence = Find(Draw(300, 5, (rng, row, c) => rng.NextGaussian() + (c == 0 ? 3 * (row % 2) : 0))).Evidence!;
        Assert.True(evidence is { Structure: ClusterStructure.Overlapping, HasStructure: true, SuggestedK: 2 });
        Assert.True(evidence is { SeparatedGroups: 1, Significance: 0, Depth: 0 });
        Assert.StartsWith("Overlapping groups: 2 ", evidence.ToString());
    }

    [Fact]
    public void GroupsThatOverlapAreFoundBesideASeparatedOne()
    {
        double[] means = [0, 3.2, 14];
        var fit = Find(Draw(450, 3, (rng, row, c) => rng.NextGaussian() + (c == 0 ? means[row % 3] : 0)));
        Assert.Equal(3, fit.Model.K);
        Assert.True(fit.Evidence is { Structure: ClusterStructure.Overlapping, SeparatedGroups: 2, Significance: > 4 });
    }

    [Fact]
    public void AStretchedGroupBesideASmallOneStaysWhole()
    {
        double[] deviations = [3, 1];
        var fit = Find(
            Draw(1000, 2, (rng, row, c) => row < 20 ? 20 + rng.NextGaussian() : deviations[c] * rng.NextGaussian())
        );
        Assert.Equal([20L, 980L], fit.Sizes.Order());
        Assert.Equal(ClusterStructure.Separated, fit.Evidence!.Structure);
    }

    [Fact]
    public void SkewedColumnsAreNoGroups() =>
        Assert.Equal(1, Find(Draw(1000, 6, (rng, _, _) => -Math.Log(1 - rng.NextDouble()))).Model.K);

    [Fact]
    public void ACapOfASphereIsNoGroups()
    {
        var data = Draw(1000, 3, (rng, _, _) => 3 + rng.NextGaussian());
        Assert.Equal(1, KMeans.Fit(data, new() { Metric = Metric.Cosine }, Token).Model.K);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(100)]
    public void StretchedBoxesAreOneCluster(int columns)
    {
        var fits = Enumerable
            .Range(0, 20)
            .Select(seed => Find(Draw(300, columns, (rng, _, c) => (c == 0 ? 2.5 : 1) * rng.NextDouble(), seed)));
        Assert.InRange(fits.Count(fit => fit.Model.K == 1), 19, 20);
    }

    [Fact]
    public void OneBlobStillGetsAKForSegments()
    {
        var fit = Find(Draw(1000, 2, (rng, _, _) => rng.NextDouble()));

        // A square falls most naturally into its quarters.
        Assert.True(fit.Evidence is { Structure: ClusterStructure.None, SuggestedK: 4, RunnersUp.Count: 3 });
        Assert.Contains("give k = 4", Assert.Single(fit.Notices));
    }

    private static KMeansResult Find(Dataset data) => KMeans.Fit(data, cancellation: Token);

    private static Dataset Draw(int rows, int columns, Func<Rng, int, int, double> value, int seed = 1)
    {
        var rng = new Rng((ulong)seed);
        double[] values = [.. Enumerable.Range(0, rows * columns).Select(i => value(rng, i / columns, i % columns))];
        return Dataset.Dense(values, columns);
    }
}
