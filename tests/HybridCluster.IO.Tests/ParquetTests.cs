using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using static HybridCluster.IO.Tests.ParquetFiles;

namespace HybridCluster.IO.Tests;

public sealed class ParquetTests : FileTest
{
    // A finalizer that reaches a collected callback ends the whole process.
    [Fact]
    public void A_file_that_is_never_disposed_can_be_collected()
    {
        for (int round = 0; round < 10; round++)
        {
            Assert.Equal(200, DataFile.Read(Fixture("duckdb-deltas.parquet")).Data.Rows);
            GC.Collect();
            GC.Collect();
        }
        GC.WaitForPendingFinalizers();
    }

    [Fact]
    public void Tags_variants_and_columns_of_nulls_are_left_out()
    {
        var metadata = new BinaryArray.Builder().Append([1, 0]).Append([1, 0]).Build();
        byte[] file = Of([
            ("x", Doubles(1.5, 2.5)),
            ("tags", Lists(Integers(4, 5, 6), 0, 1, 3)),
            ("any", Structs(("metadata", metadata), ("typed_value", Integers(7, 8)))),
            ("unset", new DoubleArray.Builder().AppendNull().AppendNull().Build()),
        ]);
        using var loaded = DataFile.Read(Save(file, ".parquet"));
        Assert.Equal(["x"], loaded.Data.ColumnNames);
        Assert.Contains("\"tags\" (lists of unequal length)", Notices(loaded));
        Assert.Contains("\"unset\" (empty)", Notices(loaded));
    }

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
            "\"when\" (dates or times), \"flag\" (true or false, which ReadOptions.Columns takes as 1 or 0), "
                + "\"at\" (dates or times), \"__index_level_0__\" (row numbers)",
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
    public void Deltas_that_need_more_bits_than_their_type_are_read()
    {
        using var loaded = DataFile.Read(Fixture("duckdb-deltas.parquet"));
        for (long i = 0; i < 200; i++)
        {
            long hash = i * 2654435761;
            double price = (hash % 1999999999 - 999999999) / 100.0;
            Assert.Equal(
                [(uint)hash - 2147483648.0, (uint)hash, i * 40503 % 65536, i * 157 % 256, i * 157 % 256 - 128, price],
                Row(loaded.Data, (int)i)
            );
        }
    }

    [Fact]
    public void Maps_and_nested_lists_are_left_out_and_decimals_round_once()
    {
        using var loaded = DataFile.Read(Fixture("duckdb-types.parquet"));
        Assert.Equal(["x", "fine", "big", "place.at[1]", "place.at[2]", "place.depth"], loaded.Data.ColumnNames);
        Assert.Equal([1.5, 12345678.123456789012345678901234567890, ulong.MaxValue, 5, 6, 7], Row(loaded.Data, 0));
        Assert.Equal([2.5, -1e-30, 0, 8, 9, 10], Row(loaded.Data, 1));
        Assert.Equal("5 6 7; 8 9 10", Values(Fixture("duckdb-types.parquet"), new() { Columns = ["place"] }));
        Assert.Contains("plain numbers", Refusal(Fixture("duckdb-types.parquet"), new() { Columns = ["points.x"] }));
    }

    [Fact]
    public void Every_type_has_a_text_that_loses_nothing()
    {
        using var source = Formats.Open(Fixture("duckdb-types.parquet"), new(), default);
        Assert.Equal(
            [
                "1.5|12345678.123456789012345678901234567890|18446744073709551615|infinity|-infinity|"
                    + "2024-01-31 10:00:00.123456789|13:45:30|3 days|00112233-4455-6677-8899-aabbccddeeff|"
                    + "a b|1 2|1 3|2 4|1 2 3 4|5|6|7",
                "2.5|-0.000000000000000000000000000001|0|12000-02-29|1969-12-31 23:59:59.5||00:00:00.25|"
                    + "1 month 04:00:00||a b|3 4|5 7|6 8|5 6 7 8|8|9|10",
            ],
            source.Cells().Select(row => string.Join('|', row.Select(Wording.Cell)))
        );
    }

    [Theory]
    [InlineData(Compression.Lz4Hadoop, ParquetDataPageVersion.V1)]
    [InlineData(Compression.Zstd, ParquetDataPageVersion.V2)]
    [InlineData(Compression.Brotli, ParquetDataPageVersion.V2)]
    public void Lists_are_read_across_pages_of_any_version_and_codec(Compression codec, ParquetDataPageVersion version)
    {
        const int Rows = 3000;
        var halves = new HalfFloatArray.Builder().AppendRange(
            Enumerable.Range(0, Rows).Select(i => (Half)(i % 8 / 4f))
        );
        var lists = Lists(
            Doubles([.. Enumerable.Range(0, 3 * Rows).Select(i => i / 2.0)]),
            [.. Enumerable.Range(0, Rows + 1).Select(i => 3 * i)]
        );
        byte[] file = Of([("h", halves.Build()), ("v", lists)], writer =>
            writer.Compression(codec).DataPageVersion(version).DisableDictionary().DataPagesize(1000)
        );
        Assert.Equal(
            Lines(Rows, i => $"{i % 8 / 4.0} {1.5 * i} {1.5 * i + 0.5} {1.5 * i + 1}"),
            Values(Save(file, ".parquet")).Replace("; ", "\n") + "\n"
        );
    }

    [Fact]
    public void The_indexes_of_pandas_and_IDs_are_left_out()
    {
        var rising = Integers(11, 14, 19, 25, 26);
        byte[] file = Of(
            [("x", rising), ("user_id", rising), ("année", rising), ("store code", Doubles(1, 1, 2, 2, 2.5))],
            pandas: """{"index_columns": ["ann\u00e9e", "store code", {"kind": "range"}]}"""
        );
        using var loaded = DataFile.Read(Save(file, ".parquet"));
        Assert.Equal(["x"], loaded.Data.ColumnNames);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(5000, true)]
    public void The_vectors_of_Spark_are_dense_or_sparse_row_by_row(int size, bool staysSparse)
    {
        double[] dense = [.. Enumerable.Range(1, size).Select(i => (double)i)];
        var vectors = Structs(
            ("type", new Int8Array.Builder().AppendRange([0, 1, 0]).Build()),
            ("size", new Int32Array.Builder().Append(size).AppendNull().Append(size).Build()),
            ("indices", Lists(Integers(0, 2), 0, 2, 2, 2)),
            ("values", Lists(Doubles([7, 8, .. dense]), 0, 2, 2 + size, 2 + size))
        );
        using var loaded = DataFile.Read(Save(Of([("features", vectors), ("x", Doubles(4, 5, 6))]), ".parquet"));
        Assert.Equal((staysSparse, "features[1]"), (loaded.Data.IsSparse, loaded.Data.ColumnNames![0]));
        Assert.Equal([7, 0, 8, .. new double[size - 3], 4], Row(loaded.Data, 0));
        Assert.Equal([.. dense, 5], Row(loaded.Data, 1));
        Assert.Equal([.. new double[size], 6], Row(loaded.Data, 2));
    }

    [Theory]
    [InlineData(".csv", "written blank")]
    [InlineData(".parquet", "lacks \"bad\"")]
    public void A_column_that_cannot_be_read_matters_only_if_it_is_needed(string extension, string notice)
    {
        byte[] file = Of([("x", Doubles(1, 2)), ("bad", Doubles(777.25, 4))], writer =>
            writer.DisableDictionary().DisableStatistics().EnablePageChecksum()
        );
        file[file.AsSpan().IndexOf(BitConverter.GetBytes(777.25))]++;
        string path = Save(file, ".parquet");
        Assert.Contains("the column \"bad\" is damaged", Refusal(path));
        using var loaded = DataFile.Read(path, new() { Ignore = ["bad"] });
        Assert.Contains(notice, Write(loaded, [5, 6], extension, out string output));
        Assert.Equal("1 5; 2 6", Values(output));
    }

    [Theory]
    [InlineData("duckdb-types.parquet")]
    [InlineData("duckdb-deltas.parquet")]
    [InlineData("columns.parquet")]
    [InlineData("embeddings.parquet")]
    public void Parquet_output_keeps_the_columns_types_and_values_of_all_shards(string name)
    {
        using var loaded = DataFile.Read([Fixture(name), Fixture(name)], new() { Missing = MissingValues.Drop });
        Write(loaded, [.. Enumerable.Range(-1, loaded.InputRows)], ".parquet", out string output);
        using var copy = (ParquetSource)Formats.Open(output, new(), default);
        var original = (ParquetSource)loaded.Shards.Sources[0];
        Assert.Equal(original.File.Leaves, copy.File.Leaves[..^1]);
        Assert.Equal(
            original.Cells().Concat(original.Cells()).Select((row, i) => (object?[])[.. row, i - 1L]),
            copy.Cells()
        );
    }

    [Fact]
    public void Parquet_output_keeps_the_types_that_only_Arrow_knows()
    {
        var type = new TimestampType(Apache.Arrow.Types.TimeUnit.Microsecond, "Europe/Oslo");
        var times = new TimestampArray.Builder(type).Append(DateTimeOffset.UnixEpoch).Build();
        var kinds = new DictionaryArray(
            new DictionaryType(Int32Type.Default, StringType.Default, ordered: true),
            Integers(0),
            new StringArray.Builder().Append("oak").Build()
        );
        using var loaded = DataFile.Read(Save(Of([("x", Doubles(1)), ("at", times), ("kind", kinds)]), ".parquet"));
        Write(loaded, [0], ".parquet", out string output);
        using var reader = new ParquetSharp.Arrow.FileReader(output);
        Assert.Equal("Europe/Oslo", ((TimestampType)reader.Schema["at"].DataType).Timezone);
        Assert.True(((DictionaryType)reader.Schema["kind"].DataType).Ordered);
    }

    [Fact]
    public void Text_becomes_typed_columns_of_Parquet()
    {
        string path = Save("n,n,x,zip,\nNA,1,0.5,007,a\nb,NA,2,123,b\n");
        using var loaded = DataFile.Read(path, new() { Columns = ["x"] });
        Write(loaded, [0, 1], ".parquet", out string output);
        using var copy = Formats.Open(output, new(), default);
        Assert.Equal(["n", "n_2", "x", "zip", "column_5", "cluster"], copy.Names!);
        Assert.Equal(
            [
                ["NA", 1L, 0.5, "007", "a", 0L],
                ["b", null, 2.0, "123", "b", 1L],
            ],
            copy.Cells()
        );
    }

    [Fact]
    public void A_schema_that_is_nested_too_deep_is_refused()
    {
        // A struct whose second field is a list of 100,000 structs, each with a name and one child.
        byte[] group = [0x48, 1, (byte)'g', 0x15, 2, 0];
        byte[] footer =
        [
            0x29,
            0xFC,
            0xA0,
            0x8D,
            0x06,
            .. Enumerable.Repeat(group, 100_000).SelectMany(bytes => bytes),
            0,
        ];
        byte[] file = [.. "PAR1\0"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8];
        Assert.Contains("nested more than", Refusal(Save(file, ".parquet")));
    }

    [Fact]
    public void A_file_cut_short_is_refused() =>
        Assert.Contains("damaged", Refusal(Save(File.ReadAllBytes(Fixture("columns.parquet"))[..^100], ".parquet")));

    private string? Write(LoadedData loaded, int[] labels, string extension, out string path)
    {
        path = Path.Combine(Folder, "output" + extension);
        using var output = OutputFile.Create(path, []);
        string? notice = ClusterTable.Write(loaded, labels, output);
        output.Commit();
        return notice;
    }
}
