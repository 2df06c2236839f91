using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class SweepTests
{
    private static readonly Dataset Data = Table(Blobs(300, 3, 4, 15, 1));

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void EachPointIsTheFitOfItsKWithItsScores()
    {
        var options = new KMeansOptions { Effort = Effort.Fast };
        var points = KMeans.Sweep(Data, 1, 6, options, Token);
        Assert.Equal([1, 2, 3, 4, 5, 6], points.Select(point => point.K));
        Assert.True(
            points[0] is { Cost: > 0, Silhouette: double.NaN, CalinskiHarabasz: double.NaN, DaviesBouldin: double.NaN }
        );
        foreach (var point in points.Skip(1))
        {
            var fit = KMeans.Fit(Data, point.K, options, Token);
            Assert.Equal(fit.Cost, point.Cost);
            Assert.Equal(Scores.Silhouette(Data, fit.Labels, null, Token), point.Silhouette, 1e-12);
            Assert.Equal(Scores.CalinskiHarabasz(Data, fit.Labels, null, Token), point.CalinskiHarabasz, 1e-6);
            Assert.Equal(Scores.DaviesBouldin(Data, fit.Labels, null, Token), point.DaviesBouldin, 1e-12);
        }
    }

    [Fact]
    public void EachPointOfATreeIsTheTreeOfItsK()
    {
        foreach (var options in (DivisiveOptions[])[DivisiveOptions.Bisecting, DivisiveOptions.Pddp])
        {
            var points = DivisiveClustering.Sweep(Data, 2, 6, options, Token);
            Assert.Equal([2, 3, 4, 5, 6], points.Select(point => point.K));
            foreach (var point in points)
            {
                var fit = DivisiveClustering.Fit(Data, options with { K = point.K }, Token);
                Assert.Equal(fit.Labels, point.Model.Predict(Data, cancellation: Token));
                Assert.Equal(fit.Cost, point.Cost, 1e-6);
                Assert.Equal(Scores.Silhouette(Data, fit.Labels, null, Token), point.Silhouette, 1e-12);
            }
        }
    }

    [Fact]
    public void ATreeThatStopsEarlyEndsTheSweep()
    {
        var shallow = DivisiveOptions.Bisecting with { MaxDepth = 1 };
        Assert.Equal([1, 2], DivisiveClustering.Sweep(Data, 1, 6, shallow, Token).Select(point => point.K));
        Assert.Equal(2, Assert.Single(DivisiveClustering.Sweep(Data, 4, 6, shallow, Token)).K);
    }

    [Fact]
    public void ScoresThatDoNotSuitTheMetricAreNaN()
    {
        Assert.True(
            KMeans.Sweep(Data, 2, 2, new() { Metric = Metric.Cosine }, Token)
                is [{ Silhouette: > 0, CalinskiHarabasz: double.NaN }]
        );
        Assert.True(
            KMeans.Sweep(Data, 2, 2, new() { Metric = Metric.Mahalanobis, Effort = Effort.Fast }, Token)
                is [{ Cost: > 0, Silhouette: double.NaN }]
        );
    }

    [Theory]
    [InlineData(5, 2, "empty")]
    [InlineData(0, 2, "at least 1")]
    [InlineData(2, 301, "only 300 rows")]
    public void BadRangesAreRefused(int from, int to, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InvalidInputException>(() => KMeans.Sweep(Data, from, to, null, Token)).Message
        );
}
