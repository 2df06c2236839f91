namespace HybridCluster.IO.Tests;

public sealed class ArffTests : FileTest
{
    private const string Header = """
        % A comment with a ' in it
        @RELATION 'made up'
        @attribute 'leaf\'s length' NUMERIC
        @ATTRIBUTE kind{2,1} % numbered categories
        @attribute "a, b"	real
        @attribute seen date "yyyy-MM-dd HH:mm"
        @data

        """;

    [Theory]
    [InlineData("1.5,1,0,'2024-01-31 10:00'\n% between\n0, 2, -2, ? % behind\n", false)]
    [InlineData("1.5\t1\t0\t?\n0 2 -2 ?, {3}\n", false)]
    [InlineData("{0 1.5, 1 1}\n{3 '2024-01-31 10:00', 2 -2}\n", true)]
    public void Dense_and_sparse_rows_give_the_same_table(string rows, bool isSparse)
    {
        string path = Save(Header + rows, ".txt");
        using var loaded = DataFile.Read(path, new() { Truth = "kind" });
        Assert.Equal(("1.5 0; 0 -2", isSparse), (Spell(loaded.Data), loaded.Data.IsSparse));
        Assert.Equal(["leaf's length", "a, b"], loaded.Data.ColumnNames);
        Assert.Equal(["1", "2"], loaded.Truth!.Codes.Select(code => loaded.Truth.Names[code]));
        Assert.Equal("1; 2", Values(path, new() { Columns = ["kind"] }));
        Assert.Equal(rows.Contains("{3}"), Notices(loaded).Contains("weights in braces"));
    }

    [Theory]
    [InlineData("1,1,?,?\n", "line 8, column 3 (\"a, b\"): the value is missing")]
    [InlineData("{}\n{2 ?}\n", "line 9, column 3 (\"a, b\"): the value is missing")]
    [InlineData("1,1,2\n", "line 8: it has 3 values")]
    [InlineData("1,1,2,?,5\n", "line 8: \"5\" follows")]
    [InlineData("{4 1}\n", "not from 0 to 3")]
    [InlineData("{0 1, 0 2}\n", "comes twice")]
    [InlineData("{0 1, 2 2\n", "not closed")]
    [InlineData("", "no rows")]
    public void Faults_are_refused_by_line(string rows, string expected) =>
        Assert.Contains(expected, Refusal(Save(Header + rows, ".arff")));
}
