using System.IO.Compression;

namespace HybridCluster.IO.Tests;

public sealed class WorkbookTests : FileTest
{
    [Fact]
    public void The_sheet_with_a_table_is_found_and_its_title_and_totals_are_left_out()
    {
        using var loaded = DataFile.Read(Fixture("book.xlsx"));
        Assert.Equal("1.625 1234.5; 1.5E-07 20.25; 0.1 30", Spell(loaded.Data));
        Assert.Equal(["height", "income"], loaded.Data.ColumnNames);
        Assert.EndsWith("row 5, column E (\"income\")", loaded.Describe(1, 1));
        Assert.Contains("\"People\" is read", Notices(loaded));
    }

    [Theory]
    [InlineData("faults", "blank", "row 3, column A (\"blank\"): the value is missing")]
    [InlineData("3", "error", "row 3, column B (\"error\"): \"#DIV/0!\" is not a number")]
    [InlineData("Faults", "formula", "row 3, column C (\"formula\")")]
    [InlineData("Sheet9", "blank", "The sheets are \"Notes\", \"People\", \"Faults\"")]
    public void Cells_without_a_value_never_become_zero(string sheet, string column, string expected) =>
        Assert.Contains(expected, Refusal(Fixture("book.xlsx"), new() { Sheet = sheet, Columns = [column] }));

    [Fact]
    public void An_old_workbook_is_refused_by_name() =>
        Assert.Contains(".xls workbook", Refusal(Save([0xD0, 0xCF, 0x11, 0xE0, 0, 0], ".xlsx")));

    [Fact]
    public void Rows_and_cells_without_addresses_follow_one_another_and_charts_are_passed_over()
    {
        const string Rows = """
            <row><c t='s'><v>0</v></c><c t='inlineStr'><is><t>y_x0041_</t></is></c></row>
            <row><c><v>1</v></c><c><f>A2+1</f><v>2</v></c></row>
            <row r='5'><c r='A5'><v>3</v></c><c><v>4.5</v></c><c s='1'/></row>
            """;
        string path = Save(Book(Rows), ".xlsx");
        using var loaded = DataFile.Read(path);
        Assert.Equal("1 2; 3 4.5", Spell(loaded.Data));
        Assert.Equal(["受付", "yA"], loaded.Data.ColumnNames);
        Assert.EndsWith("row 5, column B (\"yA\")", loaded.Describe(1, 1));
        Assert.Contains("is a chart", Refusal(path, new() { Sheet = "1" }));
    }

    [Theory]
    [InlineData(31, "", false, "45292", "2024-01-01")]
    [InlineData(57, "", false, "45292.5", "2024-01-01 12:00:00")]
    [InlineData(14, "", true, "43830", "2024-01-01")]
    [InlineData(14, "", false, "59", "1900-02-28")]
    [InlineData(21, "", true, "0.57326388888888891", "13:45:30")]
    [InlineData(164, "[h]:mm", false, "1.5", "36:00:00")]
    [InlineData(164, "[$-411]ggge\"年\"m\"月\"", false, "45292", "2024-01-01")]
    [InlineData(164, "[Red]0.0\" days\"\\ \\m", false, "2.5", "2.5")]
    [InlineData(164, "0.00E+00", false, "2.5", "2.5")]
    [InlineData(59, "", false, "2.5", "2.5")]
    public void Formats_tell_dates_from_numbers(int id, string code, bool from1904, string stored, string expected)
    {
        string row = $"<row><c s='1'><v>{stored}</v></c><c><v>7.5</v></c></row>";
        using var source = Formats.Open(Save(Book(row, id, code, from1904), ".xlsx"), new(), default);
        Assert.Equal(expected, Wording.Cell(source.Cells().Single()[0]));
        Assert.Equal(expected == "2.5", source.Fields[0].Kind == ColumnKind.Number);
    }

    [Fact]
    public void Endless_nesting_is_refused() =>
        Assert.Contains("nested", Refusal(Save(Book(string.Concat(Enumerable.Repeat("<a>", 10_000))), ".xlsx")));

    /// <summary>A workbook of a chart and then a sheet, whose style 1 has the given number format.</summary>
    private static byte[] Book(string rows, int format = 0, string code = "", bool from1904 = false)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add("[Content_Types].xml", "<Types/>");
            Add("_rels/.rels", $"<Relationships>{Link("officeDocument", "/xl/book.xml")}</Relationships>");
            Add(
                "xl/_rels/book.xml.rels",
                $"<Relationships>{Link("chartsheet", "chart.xml")}"
                    + Link("worksheet", "../xl/data.xml")
                    + $"{Link("styles", "styles.xml")}{Link("sharedStrings", "Strings.xml")}</Relationships>"
            );
            Add(
                "xl/book.xml",
                $"<workbook xmlns:r='r'><workbookPr date1904='{(from1904 ? "true" : "0")}'/><sheets>"
                    + "<sheet name='Chart' r:id='chartsheet'/>"
                    + "<sheet name='Data' r:id='worksheet'/></sheets></workbook>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet><numFmts><numFmt numFmtId='164' formatCode='{code}'/></numFmts>"
                    + "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
                    + $"<cellXfs><xf numFmtId='0'/><xf numFmtId='{format}'/></cellXfs></styleSheet>"
            );
            Add("xl/strings.xml", "<sst><si><r><t>受</t></r><r><t>付</t></r><rPh><t>ウケ</t></rPh></si></sst>");
            Add("xl/data.xml", $"<worksheet><dimension ref='A1'/><sheetData>{rows}</sheetData></worksheet>");

            void Add(string name, string xml)
            {
                using var part = new StreamWriter(zip.CreateEntry(name).Open());
                part.Write(xml);
            }
        }
        return bytes.ToArray();

        static string Link(string type, string target) =>
            $"<Relationship Id='{type}' Type='urn:/{type}' Target='{target}'/>";
    }
}
