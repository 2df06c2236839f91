namespace HybridCluster.Cli.Tests;

public class PredictTests : ToolTest
{
    public PredictTests()
    {
        var data = Dataset.Dense([0.0, 0, 10, 20], 2).WithColumnNames(["Width", "height"]);
        KMeans
            .Fit(data, 2, new() { InitialCenters = data, Refinement = Refinement.Lloyd })
            .Model.Save(PathOf("two.model"));
    }

    [Fact]
    public void The_training_rows_get_their_labels_again()
    {
        Succeed(
            "fit shops.csv -k 6 --method lloyd --scale zscore --ignore online_pct --outliers 0.05 "
                + "--model shops.model --labels labels.txt"
        );
        Assert.Equal(Read("labels.txt"), Succeed("predict shops.model shops.csv").Output);
        Assert.Equal(20, Integers(Read("labels.txt")).Count(label => label == -1));
    }

    [Theory]
    [InlineData("", "other,HEIGHT, width \n,20,9\n5,9,1\n")]
    [InlineData("", "9,20\n1,9\n")]
    [InlineData("--columns b,a", "a,b\n20,9\n9,1\n")]
    public void Columns_are_matched_by_name_or_else_by_place(string flags, string rows) =>
        Assert.Equal("1\n0\n", Succeed($"predict two.model - {flags}", rows).Output);

    [Fact]
    public void Columns_without_names_are_taken_from_where_they_were()
    {
        string labels = Succeed(
            "fit - -k 2 --columns 3,1 --method lloyd --model m --labels -",
            "0,500,1\n9,500,20\n"
        ).Output;
        Assert.Equal(labels, Succeed("predict m -", "1,0,2\n8,1000,19\n").Output);
    }

    [Fact]
    public void An_svmlight_file_keeps_the_width_and_first_index_of_the_training_file()
    {
        Write("old.svm", "0 0:1\n0 1:1\n0 2:1\n");
        Write("new.svm", "0 1:1\n");
        int[] labels = Integers(Succeed("fit old.svm -k 3 --method lloyd --model m --labels -").Output);
        Assert.Equal([labels[1]], Integers(Succeed("predict m new.svm").Output));
    }

    [Theory]
    [InlineData("a,b\n0,1\n2,3\n4,5\n6,7\n", "")]
    [InlineData("a,b\n0,1\n-9,3\n3,5\n6,7\n", "--missing mean --missing-value -9")]
    public void Gaps_get_the_means_of_the_training_rows(string training, string flags)
    {
        Succeed($"fit - -k 1 --model m {flags}", training);
        string rows = $"b,a\n4,103\n6,{(flags.Length > 0 ? "-9" : "NA")}\n";
        Assert.Equal("cluster_0\n10000\n4\n", Succeed("predict m - --missing mean --distances -", rows).Output);
    }

    [Fact]
    public void A_model_without_training_means_fills_gaps_from_the_new_rows() =>
        Assert.Equal("1\n1\n", Succeed("predict two.model - --missing mean", "width,height\n10,20\n10,NA\n").Output);

    [Fact]
    public void Distances_line_up_with_the_input()
    {
        var json = Json("predict two.model - --missing drop --distances d.csv", "width,height\n3,4\nNA,1\n10,21\n");
        Assert.Equal("cluster_0,cluster_1\n25,305\n,\n541,1\n", Read("d.csv"));
        Assert.Equal([1, 1], Numbers(json.GetProperty("sizes")));
    }

    [Fact]
    public void The_nearest_centres_and_the_cost_line_up_with_the_input()
    {
        const string Rows = "width,height\n3,4\nNA,1\n10,21\n";
        var json = Json("predict two.model - --missing drop --top 2 --nearest n.csv", Rows);
        Assert.Equal(
            "nearest_1,nearest_2,squared_distance_1,squared_distance_2\n0,1,25,305\n,,,\n1,0,1,541\n",
            Read("n.csv")
        );
        Assert.Equal(26, json.Number("cost"));

        Succeed("predict two.model - --missing drop --nearest n.csv --distances d.csv --plain-distances", Rows);
        Assert.Equal("nearest_1,distance_1\n0,5\n,\n1,1\n", Read("n.csv"));
        Assert.StartsWith("cluster_0,cluster_1\n5,17.46", Read("d.csv"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0,1\n10,0\n", "", "9,2\n2,9\n", "1\n0\n")]
    [InlineData("b,a\n0,1\n10,0\n", "", "a,other,b\n9,7,2\n2,7,9\n", "0\n1\n")]
    [InlineData("0,1\n10,0\n", "--metric cosine", "2,1\n", "1\n")]
    public void A_file_of_centres_serves_as_a_model(string centers, string flags, string rows, string labels)
    {
        Write("centers.csv", centers);
        Assert.Equal(labels, Succeed($"predict centers.csv - {flags}", rows).Output);
    }

    [Fact]
    public void A_centre_that_may_be_the_header_of_pandas_is_pointed_out()
    {
        Write("centers.csv", "0,1\n5.1,3.4\n6.2,2.9\n");
        var outcome = Succeed("predict centers.csv -", "5,3\n");
        Assert.Equal("1\n", outcome.Output);
        Assert.Contains("is read as a centre", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fault_in_the_centres_says_that_no_option_mends_it()
    {
        Write("centers.csv", "x,y\n5.1,\n6.2,2.9\n");
        Write("row.csv", "1,2\n");
        AssertRefused("predict centers.csv row.csv --missing drop", "apply to DATA alone");
    }

    [Fact]
    public void Options_that_do_not_suit_the_model_are_refused()
    {
        Write("row.csv", "1,2\n");
        AssertRefused("predict two.model row.csv --top 3 --nearest n.csv", "at most the 2 centres");
        AssertRefused("predict two.model row.csv --top 2", "needs --nearest");
        AssertRefused("predict two.model row.csv --metric cosine", "has its own metric");
        AssertRefused("predict row.csv shops.csv", "its centres have 2 columns");
    }

    [Fact]
    public void Data_and_models_that_do_not_fit_are_refused()
    {
        Write("wide.csv", "1,2,3\n");
        AssertRefused("predict two.model shops.csv", "it has no column \"Width\"");
        AssertRefused("predict two.model wide.csv", "3 columns to use, but the model has 2");
        AssertRefused("predict shops.csv two.model", "shops.csv is not a HybridCluster model, but two.model is");
    }
}
