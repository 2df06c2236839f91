namespace HybridCluster.IO.Tests;

public sealed class ReadOptionsTests : FileTest
{
    private const string Table = "Body Mass,w,class,z\n1,2,10,3\n4,0.5,9,NA\n7,1,10,9\n";

    [Fact]
    public void Training_means_fill_the_gaps_if_they_fit()
    {
        string path = Save("a,b\n1,NA\nNA,4\n");
        var options = new ReadOptions { Missing = MissingValues.Mean, TrainingMeans = (double[])[7, 8] };
        Assert.Equal("1 8; 7 4", Values(path, options));
        Assert.Equal("7 4", Values(path, options with { Part = 1, Parts = 2 }));
        Assert.Contains("training data had 1", Refusal(path, options with { TrainingMeans = (double[])[7] }));
        Assert.Contains("finite", Refusal(path, options with { TrainingMeans = (double[])[7, double.NaN] }));
    }

    [Fact]
    public void Columns_come_in_the_order_given_whatever_their_case_and_spaces()
    {
        using var loaded = DataFile.Read(Save(Table), new() { Columns = ["CLASS", " body  mass "] });
        Assert.Equal("10 1; 9 4; 10 7", Spell(loaded.Data));
        Assert.Equal(["class", "Body Mass"], loaded.Data.ColumnNames);
    }

    [Theory]
    [InlineData("1,2,3,4\n5,6,7,8\n", ".csv")]
    [InlineData("0 1:1 2:2 3:3 4:4\n0 1:5 2:6 3:7 4:8\n", ".svm")]
    [InlineData("%%MatrixMarket matrix array real general\n2 4\n1\n5\n2\n6\n3\n7\n4\n8\n", ".mtx")]
    public void Columns_without_names_go_by_number(string text, string extension)
    {
        string path = Save(text, extension);
        Assert.Equal("4 1 2; 8 5 6", Values(path, new() { Columns = ["4", "1-2"] }));
        using var loaded = DataFile.Read(
            path,
            new()
            {
                Ignore = ["1"],
                Weights = "2",
                Truth = "4",
            }
        );
        Assert.Equal("3; 7", Spell(loaded.Data));
        Assert.Equal([2, 6], loaded.Data.Weights.ToArray());
        Assert.Equal(["4", "8"], loaded.Truth!.Names);
    }

    [Fact]
    public void Names_that_do_not_fit_are_refused()
    {
        string path = Save(Table);
        Assert.Contains("The columns are \"Body Mass\", \"w\"", Refusal(path, new() { Columns = ["mass"] }));
        Assert.Contains("no column and no file \"kind\"", Refusal(path, new() { Truth = "kind" }));
        Assert.Contains("twice", Refusal(path, new() { Columns = ["w", "W"] }));
        Assert.Contains("no column of numbers is left", Refusal(path, new() { Ignore = ["1-4"] }));
        Assert.Contains("several columns", Refusal(Save("a,a\n1,2\n"), new() { Columns = ["a"] }));
        Assert.Equal("2", Values(Save("a,A\n1,2\n"), new() { Columns = ["A"] }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Dropped_rows_take_their_weights_and_classes_along(bool fromFiles)
    {
        using var loaded = DataFile.Read(
            Save(Table),
            new()
            {
                Missing = MissingValues.Drop,
                Columns = ["1", "z"],
                Weights = fromFiles ? Save("weight\n2\n0.5\n1\n") : "w",
                Truth = fromFiles ? Save(Npy("<i8", "3,", 10L, 9L, 10L), ".npy") : "class",
            }
        );
        Assert.Equal(("1 3; 7 9", 3, 2), (Spell(loaded.Data), loaded.InputRows, loaded.InputRow(1)));
        Assert.Equal([2, 1], loaded.Data.Weights.ToArray());
        Assert.Equal(["10", "10"], loaded.Truth!.Codes.Select(code => loaded.Truth.Names[code]));
        Assert.Equal([5, -1, 6], loaded.SpreadLabels([5, 6]));
        Assert.EndsWith("line 4, column 4 (\"z\")", loaded.Describe(1, 1));
    }

    [Fact]
    public void Missing_values_follow_the_option()
    {
        Assert.Equal("1 2 10 3; 4 0.5 9 6; 7 1 10 9", Values(Save(Table), new() { Missing = MissingValues.Mean }));
        string sparse = Save("0 1:6\n0 1:nan 2:1\n0 2:2\n", ".svm");
        Assert.Equal("6 0; 3 1; 0 2", Values(sparse, new() { Missing = MissingValues.Mean }));
        Assert.Equal("6 0; 0 2", Values(sparse, new() { Missing = MissingValues.Drop }));
        Assert.Contains("leaves no rows", Refusal(Save("1,\n,2\n"), new() { Missing = MissingValues.Drop }));
        Assert.Contains(
            "line 3: the weight is missing",
            Refusal(Save(Table), new() { Weights = "z", Missing = MissingValues.Mean })
        );
        Assert.Contains(
            "2 weights, but the data have 3 rows",
            Refusal(Save(Table), new() { Weights = Save("1\n2\n") })
        );
    }

    [Fact]
    public void Marks_match_numbers_by_value_and_texts_regardless_of_case()
    {
        var options = new ReadOptions { MissingMarks = ["-99.9", "n.d."], Missing = MissingValues.Drop };
        Assert.Equal("0.5 2", Values(Save("x;y\n0,5;2\n-99,90;3\n4;N.D.\n5;n.d.\n"), options));
        Assert.Equal("3 4", Values(Save(Npy("<f4", "2, 2", 1f, -99.9f, 3f, 4f), ".npy"), options));
        Assert.Equal("0 2", Values(Save("0 1:-99.9\n0 2:2\n", ".svm"), options));
        Assert.Equal("1; 2; 3", Values(Save("1\n-99.9\n3\n"), options with { Missing = MissingValues.Mean }));
        Assert.Contains(
            "line 2, column 1",
            Refusal(Save("1\n-99.9\n"), options with { Missing = MissingValues.Error })
        );
        Assert.Contains("sparse", Refusal(Save("0 2:2\n", ".svm"), new() { MissingMarks = ["0"] }));
    }

    [Theory]
    [InlineData("Gro\u0308\u00DFe", "GR\u00D6\u00DFE")]
    [InlineData("vi\u1EC7t", "vie\u0302\u0323t")]
    [InlineData("\u1112\u1161\u11AB", "\uD55C")]
    [InlineData("\u30AB\u3099", "\u30AC")]
    [InlineData("\u212B", "\u00C5")]
    public void Names_match_however_their_accents_are_stored(string inFile, string typed) =>
        Assert.Equal("2", Values(Save($"x,{inFile}\n1,2\n"), new() { Columns = [typed] }));

    [Theory]
    [InlineData(1000, true)]
    [InlineData(3, false)]
    public void A_swamping_column_gets_a_notice(int factor, bool expected)
    {
        using var loaded = DataFile.Read(Save("age,income\n" + Lines(50, i => $"{i % 7},{i % 5 * factor}")));
        Assert.Equal(
            expected,
            loaded.Notices.Any(notice =>
                notice.Kind == NoticeKind.Scale
                && notice.Message.Contains("\"income\"")
                && notice.Message.Contains("Scaling.ZScore")
            )
        );
    }

    [Theory]
    [InlineData("1\n-1\n1.0\n10\n", null, "1 -1 1 10", "-1 1 10")]
    [InlineData("x\n2\n1\n", null, "2 1", "1 2")]
    [InlineData("cat\ndog\ncat\n", null, "cat dog cat", "cat dog")]
    [InlineData("label\ncat\ndog\n", null, "cat dog", "cat dog")]
    [InlineData("pet\ncat\ndog\n", 2, "cat dog", "cat dog")]
    [InlineData("New York\nSan Jose\n", 2, "New York San Jose", "New York San Jose")]
    [InlineData("type 1\ntype 2\n", 2, "type 1 type 2", "type 1 type 2")]
    [InlineData("\"\",\"x\"\n\"1\",\"b\"\n\"2\",\"a\"\n", null, "b a", "a b")]
    [InlineData(",0\n0,4\n1,3\n", null, "4 3", "3 4")]
    [InlineData("x,cluster,cluster_2\n1.5,0,1\n2.5,0,0\n", null, "1 0", "0 1")]
    [InlineData(
        "9007199254740993\n9007199254740992\n",
        null,
        "9007199254740993 9007199254740992",
        "9007199254740992 9007199254740993"
    )]
    public void Labels_are_any_integers_or_names(string text, int? rows, string expected, string names)
    {
        var labels = DataFile.ReadLabels(Save(text, ".txt"), rows);
        Assert.Equal(
            (expected, names),
            (string.Join(' ', labels.Codes.Select(code => labels.Names[code])), string.Join(' ', labels.Names))
        );
    }

    [Fact]
    public void Labels_come_from_arrays_and_must_be_as_many_as_the_rows()
    {
        Assert.Equal(["alpha", "béta"], DataFile.ReadLabels(Fixture("names.npy")).Names);
        Assert.Equal([1, 0], DataFile.ReadLabels(Save(Npy("<f8", "2,", 3.0, -1.0), ".npy")).Codes);
        Assert.Contains(
            "3 labels, but the data have 2 rows",
            Assert.Throws<InvalidInputException>(() => DataFile.ReadLabels(Save("0\n1\n1\n"), 2)).Message
        );
        Assert.Contains(
            "3 labels",
            Assert.Throws<InvalidInputException>(() => DataFile.ReadLabels(Save("a\nb\na\n"), 2)).Message
        );
    }
}
