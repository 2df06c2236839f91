namespace HybridCluster.Cli.Tests;

public class MedoidTests : ToolTest
{
    private static readonly int[] Places = [0, 1, 2, 10, 11, 12];

    [Theory]
    [InlineData(null, null)]
    [InlineData("a,b,c,d,e,f", null)]
    [InlineData(null, "a,b,c,d,e,f")]
    [InlineData(",a,b,c,d,e,f", "a,b,c,d,e,f")]
    [InlineData("name,a,b,c,d,e,f", "a,b,c,d,e,f")]
    [InlineData("a,b,c,d,e,f", "a,b,c,d,e,f")]
    [InlineData(",0,1,2,3,4,5", "0,1,2,3,4,5")]
    [InlineData("0,1,2,3,4,5", null)]
    [InlineData("907,12,55,31,18,64", null)]
    [InlineData(null, "907,12,55,31,18,64")]
    [InlineData("1,2,3,4,5,6", "1,2,3,4,5,6")]
    [InlineData("zip,907,12,55,31,18,64", "907,12,55,31,18,64")]
    [InlineData(",X,date,id,row,no,#", "X,date,id,row,no,n")]
    public void A_matrix_is_read_with_or_without_names(string? header, string? names)
    {
        string text = (header is null ? "" : header + "\n") + Matrix(names?.Split(','));
        var json = Json("fit - -k 2 --metric precomputed", text);
        Assert.Equal([1, 4], Numbers(json.GetProperty("medoid_rows")).Order());
        Assert.Equal((4, "medoids"), (json.Number("cost"), json.Text("method")));
    }

    [Fact]
    public void Distances_that_count_from_zero_are_no_header_and_no_row_numbers()
    {
        var line = Enumerable.Range(0, 41);
        Write(
            "d.csv",
            string.Join('\n', line.Select(from => string.Join(',', line.Select(to => Math.Abs(from - to)))))
        );
        Assert.Equal([20], Numbers(Json("fit d.csv -k 1 --metric precomputed").GetProperty("medoid_rows")));
    }

    [Fact]
    public void A_model_of_a_matrix_predicts_from_distances_to_the_training_rows()
    {
        Write("d.csv", "a,b,c,d,e,f\n" + Matrix(null));
        Succeed("fit d.csv -k 2 --metric precomputed --model m --labels labels.txt --scores --report r.html");
        int[] labels = Integers(Read("labels.txt"));
        Assert.Equal([labels[4]], Integers(Succeed("predict m -", "f,e,d,c,b,a\n3,2,1,7,8,9\n").Output));
    }

    [Theory]
    [InlineData(",101,102,103,104,105,106\n500,9,8,7,1,2,3\n")]
    [InlineData(",106,105,104,103,102,101\n500,3,2,1,7,8,9\n")]
    [InlineData("101,102,103,104,105,106\n9,8,7,1,2,3\n")]
    [InlineData("9,8,7,1,2,3\n")]
    public void Names_that_are_numbers_are_no_row_to_predict(string text)
    {
        Write("d.csv", "101,102,103,104,105,106\n" + Matrix(null));
        Succeed("fit d.csv -k 2 --metric precomputed --model m --labels labels.txt");
        Assert.Equal([Integers(Read("labels.txt"))[4]], Integers(Succeed("predict m -", text).Output));
    }

    [Fact]
    public void Medoid_rows_count_the_rows_that_were_dropped()
    {
        var json = Json("fit - -k 1 --method medoids --missing drop", "x,y\nNA,0\n0,0\n1,0\n2,0\n");
        Assert.Equal([2], Numbers(json.GetProperty("medoid_rows")));
    }

    [Theory]
    [InlineData("0,1,2\n1,0,3\n", "2 rows of 3 columns")]
    [InlineData("0,1\n1,0\n2,3\n", "3 rows of 2 columns")]
    [InlineData("0,1\n-1,0\n", "line 2, column 1: the value is -1")]
    [InlineData("0,1\n1,2\n", "line 2, column 2: the value is 2")]
    [InlineData("0,1,2\n1,5,3\n2,3,0\n", "line 2, column 2: the value is 5")]
    [InlineData("1,1,2\n1,0,3\n2,3,0\n", "line 1, column 1: the value is 1")]
    public void What_is_no_matrix_of_distances_is_refused(string text, string words)
    {
        Write("d.csv", text);
        AssertRefused("fit d.csv -k 1 --metric precomputed", words);
    }

    private static string Matrix(string[]? names) =>
        string.Concat(
            Places.Select(
                (from, row) =>
                    (names is null ? "" : names[row] + ",")
                    + string.Join(',', Places.Select(to => Math.Abs(from - to)))
                    + "\n"
            )
        );
}
