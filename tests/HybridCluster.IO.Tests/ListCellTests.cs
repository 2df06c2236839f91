namespace HybridCluster.IO.Tests;

public sealed class ListCellTests : FileTest
{
    [Theory]
    [InlineData("0.5 -0.25 1.5")]
    [InlineData("\"0.5,-0.25,1.5\"")]
    public void A_list_without_brackets_is_not_cut_into_columns(string list) =>
        Assert.Contains("only in brackets", Refusal(Save("title,vector\n" + Lines(5, i => $"a{i},{list}"))));

    [Theory]
    [InlineData("n,v\na,\"[1.5, -2, 3e-1]\"\nb,\"[4,5,6]\"\n")]
    [InlineData("v\n\"[1.5, -2, 0.3]\"\n\"[4, 5, 6]\"\n")]
    [InlineData("n,v\na,[ 1.5 -2.   0.3]\nb,[4. 5. 6.]\n")]
    [InlineData("n,v\na,\"[ 1.5e+00 -2.0e+00\n  3.0e-01]\"\nb,\"[4. 5.\n 6.]\"\n")]
    [InlineData("n\tv\na\t[1.5, -2, 0.3]\nb\t[4, 5, 6]\n")]
    [InlineData("n,v\na,\"{1.5,-2,0.3}\"\nb,\"{4,5,6}\"\n")]
    [InlineData("n,v\na,\"(1.5, -2, 0.3)\"\nb,\"array([4, 5, 6], dtype=float32)\"\n")]
    [InlineData("n,v\na,\"[np.float64(1.5), np.float64(-2.0), np.float64(0.3)]\"\nb,\"[4, 5, 6]\"\n")]
    public void A_list_in_a_cell_becomes_columns(string text)
    {
        using var loaded = DataFile.Read(Save(text));
        Assert.Equal("1.5 -2 0.3; 4 5 6", Spell(loaded.Data));
        Assert.Equal(["v[1]", "v[2]", "v[3]"], loaded.Data.ColumnNames);
    }

    [Fact]
    public void Lists_keep_their_points_beside_decimal_commas_and_may_be_missing()
    {
        string path = Save("x;v\n0,5;[1.250, 2]\n1,5;\n2,5;[]\n3,5;[3, nan]\n4,5;[5, 6]\n");
        Assert.Equal("0.5 1.25 2; 4.5 5 6", Values(path, new() { Missing = MissingValues.Drop }));
        Assert.Contains("line 3, column 2 (\"v[1]\"): the value is missing", Refusal(path));
    }

    [Fact]
    public void An_embedding_of_another_length_is_refused_unless_ignored()
    {
        string path = Save("x,v\n1,[1.5 2]\n2,[3.5 4]\n3,[5.5]\n");
        Assert.Contains("line 4: the list \"v\" has 1 value", Refusal(path));
        Assert.Equal("1; 2; 3", Values(path, new() { Ignore = ["v"] }));
    }

    [Theory]
    [InlineData("x,tags\n1,[28 12]\n2,[35]\n3,[1 2]\n", "lists of unequal length")]
    [InlineData("x,v\n1,[0.5 0.1 ... 0.2]\n2,[0.5 0.3 ... 0.2]\n3,[0.1 0.1 ... 0.2]\n", "cut short")]
    [InlineData("x,place\n1,\"(40.7, -73.9)\"\n2,\"(40.8, -73.8)\"\n3,\"(40.9, -73.7)\"\n", "text such as")]
    public void Lists_that_are_no_embeddings_are_left_out(string text, string reason)
    {
        using var loaded = DataFile.Read(Save(text));
        Assert.Equal("1; 2; 3", Spell(loaded.Data));
        Assert.Contains(reason, Notices(loaded));
    }
}
