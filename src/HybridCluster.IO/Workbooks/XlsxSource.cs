using System.Globalization;

namespace HybridCluster.IO;

/// <summary>One sheet of an Excel workbook. Formulas count as the values that were saved with them.</summary>
internal sealed class XlsxSource : InferredSource
{
    private readonly Workbook workbook;
    private readonly string path;
    private readonly int width;

    private XlsxSource(Input input, Workbook workbook, string path, ReadOptions options)
        : base(input, options)
    {
        this.workbook = workbook;
        this.path = path;

        // The size that a sheet states for itself is often wrong.
        foreach (var row in FirstRows(workbook, path, Identifiers.SampledRows).All)
            width = Math.Max(width, row.Count);
        InferLayout(options);
    }

    public override string Unit => "row";

    /// <summary>
    /// Opens the sheet that the options name, or else the first visible one that has a table with numbers.
    /// </summary>
    public static Source Open(Input input, ReadOptions options)
    {
        var workbook = new Workbook(input);
        if (options.Sheet is { } wanted)
            return new XlsxSource(input, workbook, PathOf(wanted, workbook.Sheets, input), options);

        var visible = workbook.Sheets.FindAll(sheet => sheet is { IsVisible: true, Path: not null });
        if (visible.Count == 0)
            throw input.Refuse("it has no visible sheet of cells. Name a hidden one with ReadOptions.Sheet.");
        if (visible.Count == 1)
            return new XlsxSource(input, workbook, visible[0].Path!, options);
        var chosen = visible.Find(sheet => HasTable(workbook, sheet.Path!)) ?? visible[0];
        var source = new XlsxSource(input, workbook, chosen.Path!, options);
        source.Note(
            $"of the sheets {Wording.List(visible.ConvertAll(sheet => sheet.Name))}, {Wording.Quote(chosen.Name)} is "
                + "read. Choose another with ReadOptions.Sheet."
        );
        return source;
    }

    public override CellReader OpenCells() => new SheetReader(workbook, path, width);

    public override string DescribeColumn(int column)
    {
        string letters = "";
        for (int rest = FieldOf(column); rest >= 0; rest = rest / 26 - 1)
            letters = (char)('A' + rest % 26) + letters;
        return WithName($"column {letters}", column);
    }

    public override void Dispose()
    {
        workbook.Dispose();
        base.Dispose();
    }

    // The reader spells the number 170.5 as 1705e-1.
    protected override string NameOf(string cell) =>
        cell.Contains("e-", StringComparison.Ordinal) && Numbers.TryParsePlain(cell, '.', out double number)
            ? number.ToString(CultureInfo.InvariantCulture)
            : cell;

    private static string PathOf(string wanted, List<SheetEntry> sheets, Input input)
    {
        var sheet = sheets.Find(sheet => ColumnNames.Key(sheet.Name) == ColumnNames.Key(wanted));
        if (sheet is null && int.TryParse(wanted, CultureInfo.InvariantCulture, out int number))
            sheet = sheets.ElementAtOrDefault(number - 1);
        string names = Wording.List(sheets.ConvertAll(sheet => sheet.Name));
        if (sheet is null)
            throw input.Refuse($"there is no sheet {Wording.Quote(wanted)}. The sheets are {names}.");
        return sheet.Path
            ?? throw input.Refuse($"{Wording.Quote(sheet.Name)} is a chart or has no cells. The sheets are {names}.");
    }

    private static Sample FirstRows(Workbook workbook, string path, int rows)
    {
        using var cells = new SheetReader(workbook, path, width: 0);
        return new(cells, rows);
    }

    private static bool HasTable(Workbook workbook, string path)
    {
        var rows = FirstRows(workbook, path, 100).Rows;
        int numeric = rows.FindAll(row => row.NumberCount > 0).Count;
        return numeric > 1 && 2 * numeric >= rows.Count;
    }
}
