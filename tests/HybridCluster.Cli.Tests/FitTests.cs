using System.Text.Json;
using HybridCluster.IO;

namespace HybridCluster.Cli.Tests;

public class FitTests : ToolTest
{
    private static readonly Dictionary<string, KMeansOptions> Twins = new()
    {
        ["--effort fast --seed 3 --scale range --threads 1 --memory 1M"] = new()
        {
            Effort = Effort.Fast,
            Seed = 3,
            Scaling = Scaling.Range,
        },
        ["--effort draft --metric cosine"] = new() { Effort = Effort.Draft, Metric = Metric.Cosine },
        ["--method lloyd --init random --restarts 3 --max-iter 2 --metric manhattan"] = new()
        {
            Refinement = Refinement.Lloyd,
            Seeding = Seeding.Random,
            Restarts = 3,
            MaxIterations = 2,
            Metric = Metric.Manhattan,
        },
        ["--method online --init random-partition --moved-share 0.2 --metric kl --scale l1"] = new()
        {
            Refinement = Refinement.Online,
            Seeding = Seeding.RandomPartition,
            MovedShare = 0.2,
            Metric = Metric.KullbackLeibler,
            Scaling = Scaling.L1,
        },
        ["--method hartigan --init farthest --sample-size 50 --tol 0.5 --metric cosine --scale tfidf"] = new()
        {
            Refinement = Refinement.Hartigan,
            Seeding = Seeding.Farthest,
            SampleSize = 50,
            Tolerance = 0.5,
            Metric = Metric.Cosine,
            Scaling = Scaling.TfIdf,
        },
        ["--method minibatch --batch-size 32 --init ward-sample --metric mahalanobis"] = new()
        {
            Refinement = Refinement.MiniBatch,
            BatchSize = 32,
            Seeding = Seeding.WardSample,
            Metric = Metric.Mahalanobis,
        },
        ["--method medoids --outliers 0.05 --scale l2"] = new()
        {
            Refinement = Refinement.Medoids,
            OutlierShare = 0.05,
            Scaling = Scaling.L2,
        },
    };

    public static TheoryData<string> Flags => [.. Twins.Keys];

    [Theory]
    [MemberData(nameof(Flags))]
    public void Flags_give_the_bits_of_the_library_options_that_they_stand_for(string flags)
    {
        var expected = KMeans.Fit(Shops, 9, Twins[flags]);
        var json = Json($"fit shops.csv -k 9 {flags} --labels labels.txt");
        Assert.Equal(expected.Labels, Integers(Read("labels.txt")));
        Assert.Equal(expected.Model.Centers.ToArray(), Numbers(json.GetProperty("centers")));
        Assert.Equal(
            (expected.Cost, expected.Iterations, expected.Converged),
            (json.Number("cost"), json.Number("iterations"), json.GetProperty("converged").GetBoolean())
        );
    }

    [Fact]
    public void Without_k_it_finds_the_kinds_of_shop_and_scores_them()
    {
        var json = Json(
            "fit shops.csv --scale zscore --truth KIND --silhouette-sample 100 --seed 2 --labels labels.npy"
        );
        Assert.Equal(
            [400, 5, 5, 1, 1, 1],
            ((string[])["rows", "columns", "k", "ari", "nmi", "purity"]).Select(name =>
                Math.Round(json.Number(name), 9)
            )
        );
        Assert.True(json.GetProperty("evidence").GetProperty("has_structure").GetBoolean());
        Assert.True(json.Number("fit_seconds") > 0);
        int[] labels = DataFile.ReadLabels(PathOf("labels.npy")).Codes;
        var options = new ScoreOptions
        {
            Scaling = Scaling.ZScore,
            SampleSize = 100,
            Seed = 2,
        };
        Assert.Equal(Scores.Silhouette(Shops, labels, options), json.Number("silhouette"));
        Assert.Equal(Scores.DaviesBouldin(Shops, labels, options), json.Number("davies_bouldin"));
    }

    [Fact]
    public void The_summary_gives_the_columns_the_cost_and_the_centres()
    {
        var outcome = Succeed("fit - -k 1 --weights w", "name;x;y;w\r\na;0;1,5;3\r\nb;4;1,5;1\r\n");
        Assert.Matches(@"Columns +2: x, y\n(.*\n)*Cost +12\n(.*\n)* +0 +2 +12 +1 +1\.5\n$", outcome.Output);
        Assert.Contains("left out \"name\"", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_score_that_is_not_defined_is_null_and_the_fit_stands()
    {
        var json = Json("fit - -k 1 --scores", "1,2\n3,4\n");
        Assert.Equal((4, JsonValueKind.Null), (json.Number("cost"), json.GetProperty("silhouette").ValueKind));
    }

    [Theory]
    [InlineData("x,y\n0,0\n1,0\n10,5\n11,5\n", "y,x\n5,10\n0,0\n")]
    [InlineData("x,y\n0,0\n1,0\n10,5\n11,5\n", "10,5\n0,0\n")]
    [InlineData("id,1990,2000\na,0,0\nb,1,0\nc,10,5\nd,11,5\n", "1990,2000\n10,5\n0,0\n")]
    public void Centres_to_start_from_set_k_and_are_matched_by_name(string data, string centers)
    {
        Write("start.csv", centers);
        Assert.Equal(
            [1, 1, 0, 0],
            Integers(Succeed("fit - --header yes --method lloyd --init start.csv --labels -", data).Output)
        );
    }

    [Fact]
    public void A_matrix_of_the_users_defines_the_mahalanobis_metric()
    {
        Write("a.csv", "4,0\n0,9\n");
        Assert.Equal(
            2 * (4 + 9),
            Json("fit - -k 1 --metric mahalanobis --metric-matrix a.csv", "0,0\n2,2\n").Number("cost")
        );
    }

    [Fact]
    public void A_saved_model_can_be_continued_and_changed()
    {
        var model = KMeans
            .Fit(
                Shops,
                7,
                new()
                {
                    Scaling = Scaling.ZScore,
                    Refinement = Refinement.Lloyd,
                    MaxIterations = 1,
                }
            )
            .Model;
        model.Save(PathOf("start.model"));
        (string Flags, KMeansResult Expected)[] runs =
        [
            ("--method lloyd", KMeans.Fit(Shops, 7, new() { WarmStart = model, Refinement = Refinement.Lloyd })),
            ("--split 2", KMeans.Split(Shops, model, 2)),
            ("--disperse auto", KMeans.Disperse(Shops, model)),
            ("--introduce", KMeans.Introduce(Shops, model)),
        ];
        foreach (var (flags, expected) in runs)
            Assert.Equal(
                expected.Labels,
                Integers(Succeed($"fit shops.csv --warm-start start.model {flags} --labels -").Output)
            );
    }

    [Fact]
    public void Many_clusters_merge_down_to_few()
    {
        var json = Json("fit shops.csv -k 30 --method lloyd --init random --merge-to 5 --scale zscore --truth kind");
        Assert.Equal((5, 1), (json.Number("k"), json.Number("ari")));
    }

    [Fact]
    public void A_sweep_gives_the_fit_of_each_k()
    {
        var fits = Json("sweep shops.csv -k 4-6 --scale zscore --truth kind")
            .GetProperty("fits")
            .EnumerateArray()
            .ToArray();
        Assert.Equal(
            KMeans.Sweep(Shops, 4, 6, new() { Scaling = Scaling.ZScore }).Select(point => point.Cost),
            fits.Select(fit => fit.Number("cost"))
        );
        Assert.Equal([false, true, false], fits.Select(fit => fit.Number("ari") == 1));
    }
}
