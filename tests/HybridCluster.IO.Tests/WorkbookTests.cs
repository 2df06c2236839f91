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
}
