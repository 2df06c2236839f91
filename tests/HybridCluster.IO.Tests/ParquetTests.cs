namespace HybridCluster.IO.Tests;

public sealed class ParquetTests : FileTest
{
    [Fact]
    public void Columns_of_numbers_are_read_across_row_groups()
    {
        Assert.Contains("row 2, column 2 (\"x\"): the value is missing", Refusal(Fixture("columns.parquet")));
        using var loaded = DataFile.Read(
            Fixture("columns.parquet"),
            new() { Missing = MissingValues.Drop, Truth = "name" }
        );
        Assert.Equal("1.5 1 1.25; 3.5 3 3; 4.5 -4 4", Spell(loaded.Data));
        Assert.Equal(["x", "n", "price"], loaded.Data.ColumnNames);
        Assert.Equal(["a", "a", "NA"], loaded.Truth!.Codes.Select(code => loaded.Truth.Names[code]));
        Assert.Contains("one class of their own", Notices(loaded));
        Assert.Contains(
            "\"when\" (dates or times), \"flag\" (text), \"at\" (dates or times), \"__index_level_0__\" (row numbers)",
            Notices(loaded)
        );
    }

    [Fact]
    public void A_list_of_floats_becomes_columns_of_floats()
    {
        using var loaded = DataFile.Read(
            Fixture("embeddings.parquet"),
            new() { Missing = MissingValues.Drop, Columns = ["vector"] }
        );
        Assert.Equal(
            [
                [1, 2, 3],
                [7, 8, 0.1f],
            ],
            new[] { Row(loaded.Data, 0), Row(loaded.Data, 1) }
        );
        Assert.Equal(["vector[1]", "vector[2]", "vector[3]"], loaded.Data.ColumnNames);
        Assert.Equal([-1, 0, -1, 1], loaded.SpreadLabels([0, 1]));
    }

    [Fact]
    public void Lists_of_unequal_length_are_refused_unless_ignored()
    {
        Assert.Contains("3 values in row 2", Refusal(Fixture("ragged.parquet")));
        Assert.Equal("1; 2", Values(Fixture("ragged.parquet"), new() { Ignore = ["vector"] }));
    }

    [Fact]
    public void A_file_cut_short_is_refused() =>
        Assert.Contains("damaged", Refusal(Save(File.ReadAllBytes(Fixture("columns.parquet"))[..^100], ".parquet")));
}
