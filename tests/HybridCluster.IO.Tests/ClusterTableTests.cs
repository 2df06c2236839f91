using System.Text;

namespace HybridCluster.IO.Tests;

public sealed class ClusterTableTests : FileTest
{
    [Theory]
    [InlineData(
        "n;x\r\n\"a;b\";1,50\r\nc;NA\r\n007;2,5\r\n",
        "n;x;cluster\r\n\"a;b\";1,50;0\r\nc;NA;-1\r\n007;2,5;1\r\n"
    )]
    [InlineData(
        "Title\n\nn,x\n\"a\nb\",1\n# note\n5\" disk,2\nTotal,3",
        "Title\n\nn,x,cluster\n\"a\nb\",1,0\n# note\n5\" disk,2,1\nTotal,3\n"
    )]
    [InlineData("1,2,\n3,4\n", "1,2,0\n3,4,1\n")]
    [InlineData("x,y,\n1,2,\n", "x,y,cluster\n1,2,0\n")]
    [InlineData("# x y\n 1  2 \n", "# x y cluster\n 1  2 0\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 5 6\n", "\"x\" \"y\" \"cluster\"\n\"1\" 5 6 0\n")]
    [InlineData("x\n1.5\n", "x,cluster\n1.5,0\n")]
    [InlineData("x,Cluster\n1,5\n", "x,Cluster,cluster_2\n1,5,0\n")]
    [InlineData("n,=x\n=1+1,-1\n\"@a,b\",+2\n-,3\n", "n,'=x,cluster\n'=1+1,-1,0\n\"'@a,b\",+2,1\n-,3,2\n")]
    public void Text_keeps_its_dialect_and_gains_a_column(string input, string expected)
    {
        Assert.Equal(expected, File.ReadAllText(Extend([Save(input)])));
        Assert.Equal(expected, File.ReadAllText(Extend([Save(Gzip(Encoding.UTF8.GetBytes(input)), ".csv.gz")])));
    }

    [Fact]
    public void Text_keeps_its_encoding()
    {
        Assert.Equal(
            Encoding.Unicode.GetBytes("\uFEFFé\tx\tcluster\nü\t1\t0\n"),
            File.ReadAllBytes(Extend([Save(Encoding.Unicode.GetBytes("\uFEFFé\tx\nü\t1\n"))]))
        );
        Assert.Equal(
            [0x81, 0xE9, .. ",x,cluster\na,1,0\n"u8],
            File.ReadAllBytes(Extend([Save([0x81, 0xE9, .. ",x\na,1\n"u8])]))
        );
    }

    [Theory]
    [InlineData("version1.npy", "column_1,column_2,column_3,cluster\n1,2,3,0\n4,5,100,1\n")]
    [InlineData("csr.npz", "row,cluster\n1,0\n2,1\n3,2\n4,3\n")]
    [InlineData(
        "book.xlsx",
        ",name,born,height,income,cluster\n,Zoë,2001-02-03,1.625,\"1.234,5\",0\n"
            + ",Ann,1999-12-31,1.5E-07,\"20,25\",1\n,007,1980-01-01,0.1,30,2\n"
    )]
    [InlineData(
        "embeddings.parquet",
        "text,vector[1],vector[2],vector[3],tags,cluster\na,,,,p,-1\nb,1,2,3,,0\nc,4,,6,q r,-1\nd,7,8,0.1,,1\n"
    )]
    public void Other_formats_become_CSV(string file, string expected) =>
        Assert.Equal(expected, File.ReadAllText(Extend([Fixture(file)])));

    [Fact]
    public void A_name_in_tsv_gets_tabs() =>
        Assert.Equal("n\tx\tcluster\na\t2.5\t0\n", File.ReadAllText(Extend([Save("n;x\na;2,5\n")], ".tsv")));

    [Fact]
    public void Shards_become_one_table() =>
        Assert.Equal(
            "n\tx\tcluster\na\t1\t0\nb\t2.5\t1\n",
            File.ReadAllText(Extend([Save("n,x\na,1\n"), Save("x;n\n2,5;b\n")], ".tsv"))
        );

    [Theory]
    [InlineData(".xlsx")]
    [InlineData(".csv.gz")]
    public void The_name_chooses_a_workbook_or_gzip(string extension)
    {
        string output = Extend([Fixture("columns.parquet")], extension);
        Assert.Equal(
            "1.5 1.25 0; 3.5 3 1; 4.5 4 2",
            Values(output, new() { Columns = ["x", "price", "cluster"], Missing = MissingValues.Drop })
        );
        Assert.Equal(extension == ".xlsx" ? 0x50 : 0x1F, File.ReadAllBytes(output)[0]);
    }

    [Fact]
    public void Text_stays_text_in_a_workbook()
    {
        using var source = Formats.Open(Extend([Save("n,zip,x\n=1+1,007,1.5\n$=A1,123,2\n")], ".xlsx"), new(), default);
        Assert.Equal(
            [
                ["=1+1", "007", 1.5, 0.0],
                ["$=A1", 123.0, 2.0, 1.0],
            ],
            source.Cells()
        );
    }

    [Fact]
    public void A_part_writes_the_rows_of_all_parts()
    {
        using var loaded = DataFile.Read(Save("x\n1\n2\n3\n"), new() { Parts = 2 });
        Assert.Equal("x,cluster\n1,4\n2,5\n3,6\n", File.ReadAllText(Write(loaded, [4, 5, 6], ".csv")));
    }

    [Fact]
    public void A_changed_input_and_a_misleading_name_are_refused()
    {
        string path = Save("1\n2\n");
        using var loaded = DataFile.Read(path);
        Assert.Contains(".csv", Assert.Throws<InvalidInputException>(() => Write(loaded, [0, 1], ".npy")).Message);
        using (var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite))
            file.Write("3\n"u8);
        Assert.Contains("changed", Assert.Throws<InvalidInputException>(() => Write(loaded, [0, 1], ".csv")).Message);
    }

    private string Extend(string[] inputs, string extension = ".csv")
    {
        using var loaded = DataFile.Read(inputs, new() { Missing = MissingValues.Drop });
        return Write(loaded, loaded.SpreadLabels([.. Enumerable.Range(0, loaded.Data.Rows)]), extension);
    }

    private string Write(LoadedData loaded, int[] labels, string extension)
    {
        using var output = OutputFile.Create(Path.Combine(Folder, "output" + extension), []);
        ClusterTable.Write(loaded, labels, output);
        output.Commit();
        return output.Path;
    }
}
