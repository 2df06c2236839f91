namespace HybridCluster.IO.Tests;

public sealed class ShardsTests : FileTest
{
    [Fact]
    public void The_parts_of_every_format_make_up_the_whole()
    {
        string[][] inputs =
        [
            [Save("n,x\na,1\n\nb,NA\nc,3\nTotal,4\n")],
            [Save("1 1:1\n2 3:2\n3 2:3\n", ".svm")],
            [Save("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n3 1 5\n2 2 1\n", ".mtx")],
            [Save("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n", ".mtx")],
            [Save(Fvecs(5, 2), ".fvecs")],
            [Fixture("version1.npy")],
            [Fixture("csc.npz")],
            [Fixture("columns.parquet")],
            [Fixture("book.xlsx")],
            [Fixture("duckdb-deltas.parquet")],
            [Save("{\"v\": [1, 2]}\n\n{\"v\": [3, 4]}\n{}\n", ".jsonl")],
            [Save("3 2\na 1 2\nb 3 4\nc 5 6\n", ".vec")],
            [Save("@relation r\n@attribute x real\n@data\n{0 1}\n{}\n{0 ?}\n", ".arff")],
            [
                Save(Npy("<f4", "1, 3", 1f, 2f, 3f), ".npy"),
                Save(Npy<float>("<f4", "0, 3"), ".npy"),
                Fixture("version1.npy"),
                Save("7,8,0.1\n"),
            ],
        ];
        foreach (string[] paths in inputs)
        {
            using var whole = DataFile.Read(paths, new() { Missing = MissingValues.Drop });
            foreach (int parts in (int[])[2, 3, 7])
            {
                List<string> rows = [];
                List<string> places = [];
                long inputRows = 0;
                for (int part = 0; part < parts; part++)
                {
                    using var loaded = DataFile.Read(
                        paths,
                        new()
                        {
                            Missing = MissingValues.Drop,
                            Part = part,
                            Parts = parts,
                        }
                    );
                    Assert.Equal((inputRows, whole.Data.Columns), (loaded.FirstInputRow, loaded.Data.Columns));
                    inputRows += loaded.InputRows;
                    rows.Add(Spell(loaded.Data));
                    places.AddRange(Places(loaded));
                }
                Assert.Equal(Spell(whole.Data), string.Join("; ", rows.Where(text => text.Length > 0)));
                Assert.Equal(Places(whole), places);
            }
        }

        static IEnumerable<string> Places(LoadedData loaded) =>
            Enumerable.Range(0, loaded.Data.Rows).Select(row => loaded.Describe(row, 0));
    }

    [Fact]
    public void Shards_are_matched_by_their_columns_names()
    {
        string first = Save("x,y,c\n1,2,a\n");
        string second = Save("c;Y;x\nb;4,5;3\n");
        using var loaded = DataFile.Read([first, second], new() { Truth = "c" });
        Assert.Equal(
            ("1 2; 3 4.5", $"{second}, line 2, column 3 (\"x\")"),
            (Spell(loaded.Data), loaded.Describe(1, 0))
        );
        Assert.Equal([0, 1], loaded.Truth!.Codes);
        Assert.Contains(
            "same columns",
            Assert.Throws<InvalidInputException>(() => DataFile.Read([first, Save("x,y\n1,2\n")])).Message
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("\uFEFF\r\n")]
    [InlineData("\"\"\n")]
    [InlineData("2020,2021,n\n")]
    [InlineData("\"n\",2021,2020")]
    public void A_shard_without_rows_is_passed_over_wherever_it_stands(string text)
    {
        string[] paths = [Save(text), Save("2020,2021,n\n1,2,a\n"), Save(text), Save("2020,2021,n\n3,4,b\n")];
        using var loaded = DataFile.Read([.. paths, Fixture("duckdb-empty.parquet")]);
        Assert.Equal("1 2; 3 4", Spell(loaded.Data));
        Assert.Contains($"no rows in {paths[0]}, {paths[2]}", Notices(loaded));
    }

    [Fact]
    public void A_part_takes_its_own_run_of_a_file_of_classes_with_the_codes_of_all()
    {
        using var loaded = DataFile.Read(
            Save("1\n2\n3\n4\n"),
            new()
            {
                Part = 1,
                Parts = 2,
                Truth = Save("a\nb\nc\nb\n"),
                Weights = Save("5\n6\n7\n8\n"),
            }
        );
        Assert.Equal([2, 1], loaded.Truth!.Codes);
        Assert.Equal([7, 8], loaded.Data.Weights.ToArray());
    }
}
