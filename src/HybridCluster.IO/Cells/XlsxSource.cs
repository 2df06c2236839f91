using System.Globalization;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace HybridCluster.IO;

/// <summary>One sheet of an Excel workbook. Formulas count as the values that were saved with them.</summary>
internal sealed class XlsxSource : CellSource
{
    private readonly string sheet;

    private XlsxSource(Input input, string sheet, ReadOptions options)
        : base(input)
    {
        this.sheet = sheet;
        Survey(options);
        for (int column = 0; column < Names?.Length; column++)
        {
            if (
                Names[column].Contains("e-", StringComparison.Ordinal)
                && Numbers.TryParsePlain(Names[column], '.', out double number)
            )
                Names[column] = number.ToString(CultureInfo.InvariantCulture);
        }
    }

    public override string Unit => "row";

    /// <summary>
    /// Opens the sheet that the options name, or else the first visible one that has a table with numbers.
    /// </summary>
    public static Source Open(Input input, ReadOptions options)
    {
        using (var archive = new Archive(input))
            archive.VerifyAll();
        var sheets = input.Guard("workbook", () => MiniExcel.GetSheetInformations(input.Rewind(), Configuration()));
        var names = sheets.ConvertAll(sheet => sheet.Name);
        if (options.Sheet is { } wanted)
        {
            string? named = names.Find(name => ColumnPlan.Key(name) == ColumnPlan.Key(wanted))
                ?? (
                    int.TryParse(wanted, CultureInfo.InvariantCulture, out int number)
                    && number >= 1
                    && number <= names.Count
                        ? names[number - 1]
                        : null
                );
            return new XlsxSource(
                input,
                named
                    ?? throw input.Refuse(
                        $"there is no sheet {Wording.Quote(wanted)}. The sheets are {Wording.List(names)}."
                    ),
                options
            );
        }

        var visible = sheets.FindAll(sheet => sheet.State == SheetState.Visible).ConvertAll(sheet => sheet.Name);
        if (visible.Count == 0)
            throw input.Refuse("it has no visible sheet. Name a hidden one with ReadOptions.Sheet.");
        var source = new XlsxSource(
            input,
            (visible.Count > 1 ? visible.Find(name => HasTable(input, name)) : null) ?? visible[0],
            options
        );
        if (visible.Count > 1)
            source.Note(
                $"of the sheets {Wording.List(visible)}, {Wording.Quote(source.sheet)} is read. Choose another with ReadOptions.Sheet."
            );
        return source;
    }

    public override CellReader OpenCells() => new SheetReader(Input, sheet);

    public override string DescribeColumn(int column)
    {
        string letters = "";
        for (int rest = column; rest >= 0; rest = rest / 26 - 1)
            letters = (char)('A' + rest % 26) + letters;
        return Names?[column] is { Length: > 0 } name
            ? $"column {letters} ({Wording.Quote(name)})"
            : $"column {letters}";
    }

    private static OpenXmlConfiguration Configuration() =>
        new() { EnableSharedStringCache = false, EnableConvertByteArray = false };

    private static bool HasTable(Input input, string sheet)
    {
        using var cells = new SheetReader(input, sheet);
        var rows = new Sample(cells, 100).Rows;
        return rows.FindAll(row => row.NumberCount > 0).Count is > 1 and var numeric && 2 * numeric >= rows.Count;
    }

    private sealed class SheetReader(Input input, string sheet) : CellReader
    {
        private readonly IEnumerator<object> rows = input.Guard("workbook", () =>
            MiniExcel
                .Query(input.Rewind(), useHeaderRow: false, sheet, ExcelType.XLSX, configuration: Configuration())
                .GetEnumerator()
        );

        private object?[] values = [];
        private string[] texts = [];

        public override bool Next()
        {
            input.Cancellation.ThrowIfCancellationRequested();
            if (!input.Guard("workbook", rows.MoveNext))
                return false;
            values = [.. ((IDictionary<string, object?>)rows.Current).Values];
            texts = Array.ConvertAll(values, Spell);
            Line = Line + 1;
            Count = values.Length;
            return true;
        }

        public override ReadOnlySpan<char> Raw(int column) => texts[column];

        public override object? Typed(int column) => values[column];

        public override void Dispose() => rows.Dispose();

        private static string Spell(object? value) =>
            value is double number ? WithoutMark(number.ToString(CultureInfo.InvariantCulture)) : Wording.Cell(value);

        // 170.5 becomes 1705e-1, which has the same value whatever decimal mark the numbers stored as text turn out to
        // have.
        private static string WithoutMark(string number)
        {
            string[] parts = number.Split('E');
            int point = parts[0].IndexOf('.');
            int exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
            return point < 0
                ? number
                : FormattableString.Invariant(
                    $"{parts[0].Remove(point, 1)}e{exponent - (parts[0].Length - point - 1)}"
                );
        }
    }
}
