namespace HybridCluster.IO.Tests;

public sealed class SparseTextTests : FileTest
{
    private const string Banner = "%%MatrixMarket matrix ";

    [Theory]
    [InlineData("coordinate real general\n% a comment\n\n2 3 3\n2 3 -1.5e0\n1 2 4\n2 1 7\n", "0 4 0; 7 0 -1.5")]
    [InlineData("Coordinate Integer General\r\n3 2 2\r\n1 1 2\r\n1 1 3", "5 0; 0 0; 0 0")]
    [InlineData("coordinate pattern general\n2 2 2\n1 2\n2 1\n", "0 1; 1 0")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 1 1\n2 1 5\n", "1 5; 5 0")]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 5\n", "0 -5; 5 0")]
    [InlineData("array real general\n2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6")]
    [InlineData("array real symmetric\n2 2\n1\n2\n3\n", "1 2; 2 3")]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0")]
    public void Matrix_Market_forms_are_read(string text, string expected)
    {
        using var loaded = DataFile.Read(Save(Banner + text, ".txt"));
        Assert.Equal((expected, !text.StartsWith('a')), (Spell(loaded.Data), loaded.Data.IsSparse));
    }

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 1\n", "complex")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1\n", "ends after 1")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more entries")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", "line 3: the row is \"0\"")]
    [InlineData("coordinate real general\n2 2 1\n1 3 1\n", "line 3: the column is \"3\"")]
    [InlineData("coordinate real general\n2 2 1\n1 1\n", "line 3: a value is missing")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1,5\n", "line 3: \"1,5\" is not a number")]
    [InlineData("coordinate real general\n2 2 1\n2 1 nan\n", "row 2, column 1: the value is missing")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both sides")]
    [InlineData("coordinate real general\n2 2 9000000000\n", "cut short")]
    [InlineData("coordinate real general\n2000000000 2 0\n", "cut short")]
    [InlineData("array real general\n65536 65536\n", "cut short")]
    public void Matrix_Market_faults_are_refused(string text, string expected) =>
        Assert.Contains(expected, Refusal(Save(Banner + text, ".mtx")));

    [Theory]
    [InlineData("+1 1:0.5 3:2\n-1\n1 2:4 # a comment\n", 1)]
    [InlineData("# a comment\n1 qid:3 2:2 0:.5\r\n-1 qid:3\r\n1.0 qid:4 1:4", 0)]
    public void Svmlight_is_recognized_and_gives_its_labels(string text, int firstIndex)
    {
        using var loaded = DataFile.Read(Save(text, ".txt"), new() { Truth = "label" });
        Assert.Equal(
            ("0.5 0 2; 0 0 0; 0 4 0", true, firstIndex),
            (Spell(loaded.Data), loaded.Data.IsSparse, loaded.FirstIndex)
        );
        Assert.Equal([1, 0, 1], loaded.Truth!.Codes);
    }

    [Fact]
    public void Svmlight_takes_a_models_width_and_first_index()
    {
        string path = Save("1 2:5\n", ".svm");
        Assert.Equal("0 0 5 0", Values(path, new() { Width = 4, FirstIndex = 0 }));
        Assert.Contains("index 2", Refusal(path, new() { Width = 1 }));
        using var shards = DataFile.Read([path, Save("1 0:1 3:1\n", ".svm")]);
        Assert.Equal("0 0 5 0; 1 0 0 1", Spell(shards.Data));
    }

    [Theory]
    [InlineData("1 1:1\n\n1 2:1 2:3\n", "line 3: index 2 comes twice")]
    [InlineData("1 1:1 7\n", "line 1: \"7\" is not of the form")]
    [InlineData("1 -1:1\n", "an index is \"-1\"")]
    [InlineData("1 1999999999:1\n", "1999999999 columns")]
    [InlineData("1 1:\n", "a value is missing")]
    public void Svmlight_faults_are_refused(string text, string expected) =>
        Assert.Contains(expected, Refusal(Save(text, ".svm")));

    [Fact]
    public void A_public_collection_has_its_shape_and_labels()
    {
        using var loaded = DataFile.Read(
            Prerequisite.SharedData("re0.mtx"),
            new() { Truth = Prerequisite.SharedData("re0.labels") }
        );
        Assert.Equal((1504, 2886, 13), (loaded.Data.Rows, loaded.Data.Columns, loaded.Truth!.Names.Count));
    }
}
