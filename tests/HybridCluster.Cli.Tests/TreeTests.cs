namespace HybridCluster.Cli.Tests;

public class TreeTests : ToolTest
{
    private static readonly Dictionary<string, DivisiveOptions> Twins = new()
    {
        ["depddp --min-size 60"] = DivisiveOptions.DePddp with { MinSize = 60 },
        ["bikm-r --directions 30 --multimodal-share 0.1 --seed 4"] = DivisiveOptions.BikmR with
        {
            Directions = 30,
            MultimodalShare = 0.1,
            Seed = 4,
        },
        ["bikm-r-a --scale zscore"] = DivisiveOptions.BikmRA with { Scaling = Scaling.ZScore },
        ["bisecting -k 12 --choose size --split-start mirrored-row --trials 2 --split-hartigan --max-iter 2"] = new()
        {
            K = 12,
            Choice = LeafChoice.LargestSize,
            Start = SplitStart.MirroredRow,
            Trials = 2,
            Hartigan = true,
            MaxIterations = 2,
        },
        ["pddp --choose multimodal --split-rule random-density --stop random-likelihood --max-depth 2"] = new()
        {
            Choice = LeafChoice.MostMultimodal,
            Split = SplitRule.RandomDensity,
            Stop = SplitStop.RandomLikelihoodRatio,
            MaxDepth = 2,
        },
    };

    public static TheoryData<string> Flags => [.. Twins.Keys];

    [Theory]
    [MemberData(nameof(Flags))]
    public void Flags_give_the_tree_of_the_library_options_that_they_stand_for(string flags)
    {
        var expected = DivisiveClustering.Fit(Shops, Twins[flags]);
        var json = Json($"fit shops.csv --method {flags} --labels labels.txt");
        Assert.Equal(expected.Labels, Integers(Read("labels.txt")));
        Assert.Equal(
            expected.Splits.Select(split => split.Gain),
            json.GetProperty("splits").EnumerateArray().Select(split => split.Number("gain"))
        );
        Assert.Equal(expected.Iterations, json.Number("iterations"));
    }

    [Fact]
    public void A_tree_is_exported_saved_and_cut()
    {
        var tree = DivisiveClustering.Fit(Shops, DivisiveOptions.Pddp with { K = 6 });
        Succeed("fit shops.csv --method pddp -k 6 --linkage linkage.csv --loadings loadings.csv --model tree.model");
        Assert.Equal(tree.ToLinkage().Cast<double>(), Values(Load("linkage.csv")));
        Assert.Equal(Enumerable.Range(0, 5).SelectMany(tree.Loadings), Values(Load("loadings.csv")));
        Assert.Equal(tree.Cut(3).Labels, Integers(Succeed("predict tree.model shops.csv -k 3").Output));
    }

    [Fact]
    public void Pca_part_gives_the_papers_figures()
    {
        File.Copy(Prerequisite.SharedData("segmentation.csv"), PathOf("segmentation.csv"));
        var json = Json("fit segmentation.csv --ignore class -k 7 --method pca-part");
        Assert.Equal((13881645.42, 14), (Math.Round(json.Number("cost"), 2), json.Number("iterations")));
    }
}
