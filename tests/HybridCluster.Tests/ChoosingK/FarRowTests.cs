using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class FarRowTests
{
    // 25 rows at each of (0, 0), (12, 0) and (0, 12).
    private static readonly double[][] Groups =
    [
        .. Blobs(75, 2, 1, 0, 3).Select((row, i) => row.Select((x, c) => i / 25 == c + 1 ? x + 12 : x).ToArray()),
    ];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(new[] { 200.0, 200 }, 4)]
    [InlineData(new[] { 1e12, -1e12 }, 4)]
    [InlineData(new[] { 200.0, 200, 200, 200 }, 4)]
    [InlineData(new[] { 200.0, 200, 210, 190, 220, 220 }, 4)]
    [InlineData(new[] { 200.0, 200, -300, 50, 5, 90000 }, 6)]
    public void FarRowsHideNoGroupAndAreNamed(double[] far, int k)
    {
        var fit = KMeans.Fit(Table([.. Groups, .. far.Chunk(2)]), cancellation: Token);
        Assert.Equal((k, k, 3), (fit.Model.K, fit.Evidence!.SuggestedK, fit.Evidence.SeparatedGroups));
        Assert.All(fit.Labels[..75].Chunk(25), group => Assert.Equal(25, fit.Sizes[Assert.Single(group.Distinct())]));
        string notice = Assert.Single(fit.Notices);
        Assert.All(Enumerable.Range(75, far.Length / 2), row => Assert.Contains($"row {row} ", notice));
    }

    [Fact]
    public void AFarRowMakesNoStructure()
    {
        var fit = KMeans.Fit(
            Table([
                [500, 500],
                .. Blobs(200, 2, 1, 0, 3),
            ]),
            cancellation: Token
        );
        Assert.Equal((1, false), (fit.Model.K, fit.Evidence!.HasStructure));
        Assert.Contains(fit.Notices, notice => notice.Contains("row 0 "));
    }

    [Fact]
    public void AFarRowThatIsSetAsideTakesNoCluster()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var fit = KMeans.Fit(Table([.. Groups, [200, 200]]), new() { OutlierShare = 0.02, Seed = seed }, Token);
            Assert.Equal((3, -1), (fit.Model.K, fit.Labels[75]));
            Assert.Empty(fit.Notices);
        }
    }

    [Fact]
    public void AClusterSpentOnAStrayRowIsNoticed()
    {
        var data = Table([.. Groups, [200, 200]]);
        string notice = Assert.Single(KMeans.Fit(data, 3, cancellation: Token).Notices);
        Assert.Contains("row 75 ", notice);
        Assert.Contains("--outliers", notice);

        // A row that stands for many is no stray, and small clusters are to be expected of a large k.
        double[] weights = [.. Enumerable.Repeat(1.0, 75), 30];
        Assert.Empty(KMeans.Fit(data.WithWeights(weights), 4, cancellation: Token).Notices);
        Assert.Empty(KMeans.Fit(data, 30, cancellation: Token).Notices);
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(1, 1000)]
    [InlineData(2, 1000)]
    public void AnOrdinaryTailIsNoStrayHoweverFineTheClusters(int columns, int k)
    {
        double[][] rows = Blobs(20_000, columns, 1, 0, 3);
        var options = new KMeansOptions { Effort = Effort.Fast };
        var fit = KMeans.Fit(Table(rows), k, options, Token);
        Assert.Contains(fit.Sizes.ToArray(), size => size <= 2);
        Assert.Empty(fit.Notices);

        fit = KMeans.Fit(Table([.. rows, [.. Enumerable.Repeat(12.0, columns)]]), k, options, Token);
        Assert.Contains("others: row 20000 (counted from 0). ", Assert.Single(fit.Notices));
    }
}
