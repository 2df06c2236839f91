namespace HybridCluster.Cli.Tests;

public sealed class FindingKTests : ToolTest
{
    [Fact]
    public void Json_gives_the_librarys_evidence()
    {
        var expected = KMeans
            .Fit(Shops, new() { Scaling = Scaling.ZScore }, TestContext.Current.CancellationToken)
            .Evidence!;
        var evidence = Json("fit shops.csv --scale zscore").GetProperty("evidence");
        Assert.Equal(("separated", expected.ToString()), (evidence.Text("structure"), evidence.Text("summary")));
        Assert.Equal((5, 5), (evidence.Number("suggested_k"), evidence.Number("separated_groups")));
        Assert.Equal(expected.RunnersUp.Select(k => (double)k), Numbers(evidence.GetProperty("runners_up")));
        Assert.Equal(
            expected.Candidates.Select(candidate => ((double)candidate.K, candidate.Score)),
            evidence.GetProperty("candidates").EnumerateArray().Select(one => (one.Number("k"), one.Number("score")))
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("-k 2")]
    public void A_far_row_is_named_by_its_line(string k)
    {
        var rows = Enumerable.Range(0, 60).Select(i => $"{Math.Sin(i) + 20 * (i % 2)},{Math.Cos(3 * i)}");
        Write("far.csv", string.Join('\n', ["x,y", "1,", "9000,9000", .. rows]));
        string notices = Succeed($"fit far.csv --missing drop {k}".Trim()).Error;
        Assert.Contains("line 3", notices, StringComparison.Ordinal);
        Assert.Contains("--outliers", notices, StringComparison.Ordinal);
    }

    [Fact]
    public void A_sweep_cuts_a_tree()
    {
        var fits = Json("sweep shops.csv -k 4-6 --scale zscore --method pddp --truth kind").GetProperty("fits");
        var fit = Json("fit shops.csv -k 5 --scale zscore --method pddp --truth kind --scores");
        Assert.Equal(3, fits.GetArrayLength());
        foreach (string key in (string[])["k", "cost", "ari", "silhouette"])
            Assert.Equal(fit.Number(key), fits[1].Number(key), 1e-9);

        string notices = Succeed("sweep shops.csv --method bisecting --max-depth 1").Error;
        Assert.Contains("ends at k = 2", notices, StringComparison.Ordinal);
        AssertRefused("sweep shops.csv --max-depth 1", "needs a method that builds a tree");
        AssertRefused("sweep shops.csv --method pddp --restarts 2", "is for k-means");
    }
}
