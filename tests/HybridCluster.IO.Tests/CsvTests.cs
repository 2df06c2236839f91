using System.Globalization;
using System.Text;

namespace HybridCluster.IO.Tests;

public sealed class CsvTests : FileTest
{
    [Theory]
    [InlineData("x,y\n1.5,2\n-3,4000.25\n")]
    [InlineData("x,y\r\n1.5,2\r\n-3,4000.25")]
    [InlineData("x,y\r1.5,2\r-3,4000.25\r")]
    [InlineData("x,y\r\r\n1.5,2\r\r\n-3,4000.25\r\r\n")]
    [InlineData("x;y\n1.5;2\n-3;4000.25\n")]
    [InlineData("x;y\n1,5;2\n-3;4.000,25\n")]
    [InlineData("x;y\n1,5;2\n-3;4\u00A0000,25\n")]
    [InlineData("x;y\n1.5;2\n-3;4'000.25\n")]
    [InlineData("x\ty\n1,5\t2\n-3\t4 000,25\n")]
    [InlineData("x|y\n1.5|2\n-3|4000.25\n")]
    [InlineData("  x   y\n 1.5 \t 2 \n-3 4000.25\n")]
    [InlineData("x y\n1,5 2\n-3 4000,25\n")]
    [InlineData("x,\ty\n1.5,\t2\n-3,\t4000.25\n")]
    [InlineData("x , y \n 1.5 , 2\n-3, 4000.25\n")]
    [InlineData("\"x\", \"y\"\n\"1.5\", \"2\"\n\"-3\", \"4,000.25\"\n")]
    [InlineData("x,y\n\"1,5\",2\n-3,\"4000,25\"\n")]
    [InlineData("x,y,\n1.5,2,\n-3,4000.25,\n,,\n,,\n")]
    [InlineData("x,y\n1.5,2,\n-3,4000.25,\n")]
    [InlineData("sep=;\nx;y\n1,5;2\n-3;4000,25\n")]
    [InlineData("Survey, second wave\n\nx,y\n1.5,2\n-3,4000.25\n")]
    [InlineData("Survey,\n,\nx,y\n1.5,2\n-3,4000.25\n")]
    [InlineData("Report\nRows:,2\n\nname,x,y\na,1.5,2\nb,-3,4000.25\n")]
    [InlineData("Sizes,\nx,y\n1.5,2\n-3,4000.25\n")]
    [InlineData("# a \"comment, with 1 quote\nx,y\n1.5,2\n#9,9\n\n  \n-3,4000.25\n")]
    [InlineData("# x y\n1.5 2\n-3 4000.25\n")]
    [InlineData("# made by savetxt\n# x,y\n1.5,2\n-3,4000.25\n")]
    [InlineData("```csv\nx,y\n1.5,2\n-3,4000.25\n```\n")]
    [InlineData("x,y\n1.5,2\n-3,4000.25\n\u001A")]
    [InlineData("x,y\n1.5,2\n-3,4000.25\nTotal,4002.25\n\nSource: made up\n")]
    [InlineData("name,x,y\na,1.5,2\nb,-3,4000.25\nTotal,-1.5,4002.25\n")]
    [InlineData("name,x,y\nTotal,1.5,2\nb,-3,4000.25\n")]
    [InlineData(",x,y\n7,1.5,2\n3,-3,4000.25\n")]
    [InlineData("Unnamed: 0,x,y\n0,1.5,2\n1,-3,4000.25\n")]
    [InlineData("\"\",\"x\",\"y\"\n\"1\",1.5,2\n\"2\",-3,4000.25\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" -3 4000.25\n")]
    [InlineData("x\ty\ngene1\t1.5\t2\ngene2\t-3\t4000.25\n")]
    [InlineData("when,x,note,y\n2024-01-31 10:00,1.5,\"a, \"\"b\"\"\nc\",2\n2024-02-01 11:00,-3,d;e,4000.25\n")]
    [InlineData("date,x,y\n20240131,1.5,2\n20240201,-3,4000.25\n")]
    [InlineData("item,x,y\n5\" disk,1.5,2\n3\" nail,-3,4000.25\n")]
    [InlineData("host,x,y\n192.168.100.200,1.5,2\n192.168.001.010,-3,4000.25\n")]
    [InlineData("host;x;y\n192.168.100.200;1,5;2\n10.0.0.1;-3;4000,25\n")]
    [InlineData("x,y,place\n1.5,2,\"Main Street\nTown, State, US\"\n-3,4000.25,none given\n")]
    [InlineData("color,x,y\n#FF0000,1.5,2\n#00FF00,-3,4000.25\n")]
    [InlineData("room,x,y\nRoom 12 east,1.5,2\nRoom 14 west,-3,4000.25\n")]
    [InlineData("x,y\ncm,kg\n1.5,2\n-3,4000.25\n")]
    [InlineData("x;y\n[°C];-\n1,5;2\n-3;4000,25\n")]
    [InlineData("x,y\n%,\n1.5,2\n-3,4000.25\n")]
    [InlineData("x,y\nm,1\n1.5,2\n-3,4000.25\n")]
    [InlineData(",x,y\ns,m/s,kg\n0,1.5,2\n1,-3,4000.25\n")]
    [InlineData("time,x,y\nUTC,degrees_north,degrees_east\n,Avg,Smp\n10:00,1.5,2\n11:00,-3,4000.25\n")]
    [InlineData("x\t\ty\n1.5\t2\n-3\t\t\t4000.25\n")]
    [InlineData("town name\tx\ty\nNew York\t1.5\t2\nOslo\t\t-3\t4000.25\n")]
    [InlineData("x\ty\tk\tz\nc\tcontinuous\td\tc\n\t\t\tignore\n1.5\t2\t0\t7\n-3\t4000.25\t1\t8\n")]
    [InlineData("x\ty\tk\nc\tc\t0 1\n\n1.5\t2\t0\n-3\t4000.25\t1\n")]
    [InlineData("x\tk\ty\n\t\t\n\tclass\n1.5\t0\t2\n-3\t1\t4000.25\n")]
    [InlineData("C#x,y,cD#k,i#z\n1.5,2,0,7\n-3,4000.25,1,8\n")]
    [InlineData("x,y\n150%,$2\n(3),\"€4,000.25\"\n")]
    [InlineData("x,y\n15E-1,+2.\n\u22123,4.00025D+03\n")]
    public void Every_dialect_gives_the_same_table(string text)
    {
        using var loaded = DataFile.Read(Save(text));
        Assert.Equal("1.5 2; -3 4000.25", Spell(loaded.Data));
        Assert.Equal(["x", "y"], loaded.Data.ColumnNames);
    }

    [Theory]
    [InlineData("1.200.150.100;15\n950;25\n", "1200150100 15; 950 25")]
    [InlineData("1.200.100.150;1\n2.000.000.000;2\n", "1200100150 1; 2000000000 2")]
    [InlineData("\uFEFF2,4\r\n6,8\r\n", "2 4; 6 8")]
    [InlineData("2,4", "2 4")]
    [InlineData("1\n2\n", "1; 2")]
    [InlineData("0\n0\n0.5\n1\n1\n", "0; 0; 0.5; 1; 1")]
    [InlineData("0,1\n1,0\n", "0 1; 1 0")]
    [InlineData("1,2,3,4\n5,6,7,8\n", "1 2 3 4; 5 6 7 8")]
    [InlineData("1,5;2,5\n3,5;4,5\n", "1.5 2.5; 3.5 4.5")]
    [InlineData("1,5 2,5\n3,5 4,5\n", "1.5 2.5; 3.5 4.5")]
    [InlineData("1.234,5.678\n2.345,6.789\n", "1.234 5.678; 2.345 6.789")]
    [InlineData("100 200\n300 400\n", "100 200; 300 400")]
    [InlineData("5.1,3.5,setosa\n4.9,3,setosa\n", "5.1 3.5; 4.9 3")]
    [InlineData("My data\n1,2,3\n4,5,6\n", "1 2 3; 4 5 6")]
    [InlineData("10:30 5\n11:45 6\n", "5; 6")]
    public void A_file_without_a_header_keeps_its_first_row(string text, string expected)
    {
        using var loaded = DataFile.Read(Save(text, ".txt"));
        Assert.Equal(expected, Spell(loaded.Data));
        Assert.Null(loaded.Data.ColumnNames);
    }

    [Theory]
    [InlineData(",0,1\n0,5,6\n1,7,8\n", "0 1", "5 6; 7 8")]
    [InlineData("0,1,2\n.5,.5,.5\n1.5,1.5,1.5\n2.0,2.0,2.5\n", "0 1 2", "0.5 0.5 0.5; 1.5 1.5 1.5; 2 2 2.5")]
    [InlineData("country,2019,2020\nA,5,6\nB,7,8\n", "2019 2020", "5 6; 7 8")]
    [InlineData(",400.5,410.2\n0,5,6\n1,7,8\n2,9,9\n", "400.5 410.2", "5 6; 7 8; 9 9")]
    [InlineData(",630,410\na,5,6\nb,7,8\nc,9,9\n", "630 410", "5 6; 7 8; 9 9")]
    [InlineData("0,1\n5.006,3.4271234\n6.2621234,2.8721234\n", "0 1", "5.006 3.4271234; 6.2621234 2.8721234")]
    [InlineData("sepal length\n5.1\n4.9\n", "sepal length", "5.1; 4.9")]
    [InlineData("id,x\n1,5\n2,6\n3,9\n", "x", "5; 6; 9")]
    [InlineData("X,Y\n1,5\n2,6\n3,9\n", "X Y", "1 5; 2 6; 3 9")]
    public void Unusual_headers_are_recognized(string text, string names, string expected)
    {
        using var loaded = DataFile.Read(Save(text));
        Assert.Equal((names, expected), (string.Join(' ', loaded.Data.ColumnNames!), Spell(loaded.Data)));
    }

    [Theory]
    [InlineData("2,4\n6,", "line 2, column 2: the value is missing")]
    [InlineData("2,\n6,8\n", "line 1, column 2: the value is missing")]
    [InlineData("x,y\nNA,NA\n6,8\n", "line 2, column 1 (\"x\"): the value is missing")]
    [InlineData("x,y\n1,2\n#N/A,8\n", "line 3, column 1 (\"x\"): the value is missing")]
    [InlineData("x\n1\n\"\"\n2\n", "line 3, column 1 (\"x\"): the value is missing")]
    [InlineData("x,y\n1,2\n\n3,4O\n5,6\n", "line 4, column 2 (\"y\"): \"4O\" is not a number")]
    [InlineData("x,y\n1,2\n3,4\nabc,6\n", "line 4, column 1 (\"x\"): \"abc\" is not a number")]
    [InlineData("x,y\n1,2\n#DIV/0!,6\n", "line 3, column 1")]
    [InlineData("x\nabc\n1\n2\n", "line 2, column 1")]
    [InlineData("1,x\n2,3\n4,5\n", "line 1, column 2")]
    [InlineData("n,x\n\"a\r\nb\",1\nc,oops\nd,2\n", "line 4, column 2")]
    [InlineData("x,y\n1,2\n3,4\nx,y\n5,6\n", "line 4: the header stands here again")]
    [InlineData(",2\n6,8\n9,8\n7,8\n", "line 1, column 1: the value is missing")]
    [InlineData("x,y\noops,-\n1,2\n3,4\n", "second header")]
    [InlineData("x,y\n#DIV/0!,#DIV/0!\n1,2\n3,4\n5,6\n", "line 2, column 1")]
    [InlineData("x,y\nn.d.,n.d.\n1,2\n3,4\n5,6\nn.d.,7\n", "MissingMarks")]
    [InlineData("x\ty\tz\n1\t\t3\n4\t5\t6\n", "line 2, column 2 (\"y\"): the value is missing")]
    [InlineData("1\t\t3\n4\t5\t\n", "line 1, column 2: the value is missing")]
    [InlineData("1,2\n3,4,5\n6,7\n", "line 2: it has 3 cells")]
    [InlineData("1,2\n3,4,5\n6,7,8\n", "line 1: it has 2 cells")]
    [InlineData("x,y,z\n1,2,3\n4,5", "line 3: it has 2 cells")]
    [InlineData("x,y,z\n1,2\n4,5\n", "line 2: it has 2 cells")]
    [InlineData("x,y\n1,5,2,5\n3,5,4,5\n", "line 1 has 2 names")]
    [InlineData("x,y\n1,2\n3,4\n5;6\n", "line 4: it has 1 cell")]
    [InlineData("1;2\n3,4\n5,6\n7,8\n", "line 1: it has 1 cell")]
    [InlineData("x,y\n1,2\nsecond batch\n3,4\n", "line 3: \"second batch\" stands among")]
    [InlineData("n,x\n\"a,1\n\"b\",2\nc,3\n", "line 2: the quote")]
    [InlineData("n,x\na,1\nb,\"2\nc,3\n", "line 3: the quote")]
    [InlineData("host;x\n192.168.100.200;1.234\n192.168.100.201;2.345\n", "ReadOptions.DecimalMark")]
    [InlineData("x;y\n1.234;5\n2;6\n", "ReadOptions.DecimalMark")]
    [InlineData("x,y\n\"1,234\",5\n2,6\n", "ReadOptions.DecimalMark")]
    [InlineData("x;y\n1,5;2,5\n3.5;4,5\n", "line 3, column 1 (\"x\"): \"3.5\" has another decimal mark")]
    [InlineData("x\n1,5\n2,5\n", "ReadOptions.Separator")]
    [InlineData("0,1,2\n5,6,7\n", "ReadOptions.Header")]
    [InlineData("", "empty")]
    [InlineData("\n \n", "no rows")]
    [InlineData("x,y\n", "no rows")]
    [InlineData("a,b\nc,d\n", "no column holds numbers")]
    [InlineData("[[1, 2], [3, 4]]", "JSON")]
    public void Faults_and_ambiguities_are_refused_by_place_and_cause(string text, string expected) =>
        Assert.Contains(expected, Refusal(Save(text)));

    [Fact]
    public void Options_settle_ambiguities()
    {
        Assert.Equal("1234 5", Values(Save("x;y\n1.234;5\n"), new() { DecimalMark = ',' }));
        Assert.Equal("1.234 5", Values(Save("x;y\n1.234;5\n"), new() { DecimalMark = '.' }));
        Assert.Equal("1.5; 2.5", Values(Save("x\n1,5\n2,5\n"), new() { Separator = ';' }));
        Assert.Equal("5 6 7", Values(Save("0,1,2\n5,6,7\n"), new() { Header = true }));
        Assert.Equal("0 1 2; 5 6 7", Values(Save("0,1,2\n5,6,7\n"), new() { Header = false }));
        Assert.Equal("1 2", Values(Save("1:2\n"), new() { Separator = ':' }));
    }

    [Theory]
    [InlineData("utf-8", true, null, "größe")]
    [InlineData("utf-16", true, null, "größe")]
    [InlineData("utf-16BE", true, null, "größe")]
    [InlineData("utf-16", false, null, "größe")]
    [InlineData("utf-32", true, null, "größe")]
    [InlineData("windows-1252", false, null, "größe €")]
    [InlineData("windows-1251", false, "cp1251", "рост")]
    [InlineData("shift_jis", false, "Shift_JIS", "身長")]
    public void Encodings_are_decoded(string encodingName, bool marked, string? option, string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName)
            ?? Encoding.GetEncoding(encodingName);
        using var loaded = DataFile.Read(
            Save([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes($"{name}\ty\r\n1\t2\r\n")]),
            new() { Encoding = option }
        );
        Assert.Equal((name, "1 2"), (loaded.Data.ColumnNames![0], Spell(loaded.Data)));
        Assert.Equal(encodingName == "windows-1252", Notices(loaded).Contains("ReadOptions.Encoding"));
    }

    [Theory]
    [InlineData("x,n,when\n1,a,31.01.2024\n", "left out \"n\" (text such as \"a\"), \"when\" (dates or times)")]
    [InlineData(",x\n0,5\n1,6\n", "column 1 (row numbers)")]
    [InlineData("x,y\n5,\n6,NA\n", "\"y\" (empty)")]
    [InlineData("x,y\n1,2\n\n3,4\n", "from line 3")]
    [InlineData("Title\n\nx,y\n1,2\n", "starts at line 3")]
    [InlineData("n,x\na,1\nb,2\nSum,3\n", "from line 4 on are left out")]
    [InlineData("x,y\n1,2\n3,4\n5,6\n7,8\n16,20\n", "line 6 holds the sums")]
    [InlineData("x;y\n1.234;0,5\n", "read as thousands")]
    [InlineData("0,1\n5,6\n7,8\n", "ReadOptions.Header = true")]
    [InlineData("name,400,550\na,1,2\n", "ReadOptions.Header = true")]
    public void What_is_left_out_or_chosen_is_told(string text, string expected)
    {
        using var loaded = DataFile.Read(Save(text));
        Assert.Contains(expected, Notices(loaded));
    }

    [Fact]
    public void Tabs_that_are_doubled_only_far_down_are_merged()
    {
        using var loaded = DataFile.Read(Save(Lines(3000, i => $"{i}.5\t7") + "5\t\t6\n"));
        Assert.Equal([5, 6], Row(loaded.Data, 3000));
        Assert.Contains("runs of tabs", Notices(loaded));
    }

    [Theory]
    [InlineData("x,y\n1,2\n,\n3,4\n", "0 -1 1", false)]
    [InlineData("x,y\n,\n1,2\n\n3,4\n,\n,\n", "-1 0 1", false)]
    [InlineData("n,x,y\na,1,2\n,,\nb,3,4\n,,\nSource: made up,,\n,,\n", "0 -1 1", true)]
    public void A_row_of_blank_cells_keeps_its_place_among_the_labels_when_gaps_are_dropped(
        string text,
        string labels,
        bool hasFooter
    )
    {
        using var loaded = DataFile.Read(Save(text), new() { Missing = MissingValues.Drop });
        Assert.Equal(("1 2; 3 4", labels), (Spell(loaded.Data), string.Join(' ', loaded.SpreadLabels([0, 1]))));
        Assert.Equal(hasFooter, Notices(loaded).Contains("totals or notes"));
    }

    [Fact]
    public void True_and_false_are_numbers_on_request()
    {
        string path = Save("x,member\n5,True\n6,FALSE\n");
        using var loaded = DataFile.Read(path);
        Assert.Contains("\"member\" (true or false", Notices(loaded));
        Assert.Equal("5 1; 6 0", Values(path, new() { Columns = ["x", "member"] }));
        Assert.Contains("not a number", Refusal(Save("x,y\n1,2\n3,true\n5,6\n")));
    }

    [Fact]
    public void Labels_that_mix_names_and_numbers_keep_their_first_line() =>
        Assert.Equal([1, 1, 2, 2, 0], DataFile.ReadLabels(Save("a\na\nb\nb\n-1\n"), 5).Codes);

    [Fact]
    public void Evidence_beyond_the_first_rows_counts()
    {
        using var mark = DataFile.Read(Save("x;y\n" + Lines(3000, i => $"{i};7") + "1.234;7\n0,5;7\n"));
        Assert.Equal(
            [
                [1234, 7],
                [0.5, 7],
            ],
            new[] { Row(mark.Data, 3000), Row(mark.Data, 3001) }
        );
        using var late = DataFile.Read(
            Save("x,y,z\n" + Lines(3000, i => $"{i},,") + "5,6,note\n"),
            new() { Missing = MissingValues.Drop }
        );
        Assert.Equal("5 6", Spell(late.Data));
        Assert.Contains("line 3002, column 2", Refusal(Save("x,y\n" + Lines(3000, i => $"{i},7") + "5,six\n")));
    }

    [Theory]
    [InlineData("x\tn\ty\n1\t\"a\t2\n3\tb\t4\n5\tc\"\t6\n7\td\t8\n", "1 6; 7 8", "lines 2 to 4")]
    [InlineData("n,x\r\na,1\r\n\",2\r\n\",3\r\nb,4\r\n", "1; 3; 4", "lines 3 to 4")]
    [InlineData("address,rent\n\"Calle Mayor, 12\nMadrid\",900\nToledo,700\n", "900; 700", "lines 2 to 3")]
    [InlineData("review,stars\n\"Hi,\ngreat product\",5\nbad,1\n", "5; 1", null)]
    [InlineData("name,message,score\nAnn,\"Hello,\nthanks, bye\",5\nBo,no,1\n", "5; 1", null)]
    public void A_quotation_that_seems_to_join_rows_gets_a_notice(string text, string values, string? lines)
    {
        using var loaded = DataFile.Read(Save(text));
        Assert.Equal(values, Spell(loaded.Data));
        Assert.Equal(
            lines is null ? 0 : 1,
            loaded.Notices.Count(notice =>
                notice.Message.Contains($"{lines} are read as one row", StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public void Quotes_are_followed_across_buffers()
    {
        using var loaded = DataFile.Read(
            Save(
                "n,x\n"
                    + Lines(30_000, i =>
                        $"{(i % 3 == 0 ? $"{i}\" nail" : i % 3 == 1 ? "\"a,\"\"\n\"\"\"" : "  \"b,c\"")},{i}"
                    )
            )
        );
        Assert.Equal(
            Enumerable.Range(0, 30_000).Select(i => (double)i),
            Enumerable.Range(0, loaded.Data.Rows).Select(i => Row(loaded.Data, i)[0])
        );
        Assert.EndsWith("line 40001", loaded.Describe(29_999));
    }

    [Fact]
    public void The_locale_changes_nothing()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NumberGroupSeparator = ".";
        culture.NumberFormat.NegativeSign = "\u2212";
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            using var loaded = DataFile.Read(
                Save("x,y,c\n-1.5,0.12345678901234567890123456789,-1.5\n"),
                new() { Truth = "c" }
            );
            Assert.Equal(("-1.5 0.12345678901234568", "-1.5"), (Spell(loaded.Data), loaded.Truth!.Names[0]));
            Assert.Equal("1.625 1234.5; 1.5E-07 20.25; 0.1 30", Values(Fixture("book.xlsx")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_wide_table_is_read_and_an_endless_line_is_refused()
    {
        string row = string.Join(',', Enumerable.Range(0, 50_000).Select(i => $"{i}.5"));
        using var loaded = DataFile.Read(Save($"{row}\n{row}\n"));
        Assert.Equal((2, 49_999.5), (loaded.Data.Rows, Row(loaded.Data, 1)[^1]));
        Assert.Contains("limit", Refusal(Save("1,2\n3," + new string('4', Limits.LineLength))));
        Assert.Contains("limit", Refusal(Save("1 1:2\n" + new string('4', 2 * Limits.LineLength), ".svm")));
    }

    [Theory]
    [InlineData("iris.csv", 150, 4)]
    [InlineData("pendigits.csv", 10992, 16)]
    [InlineData("segmentation.csv", 2310, 19)]
    public void Public_data_sets_have_their_shapes(string name, int rows, int columns)
    {
        using var loaded = DataFile.Read(Prerequisite.SharedData(name), new() { Truth = "class" });
        Assert.Equal((rows, columns, rows), (loaded.Data.Rows, loaded.Data.Columns, loaded.Truth!.Codes.Length));
    }
}
