using System.Globalization;

namespace HybridCluster.IO;

/// <summary>
/// The rows of a sheet, with the blank ones that the file omits. A row or cell without an address follows the one
/// before it.
/// </summary>
/// <param name="workbook">The workbook.</param>
/// <param name="path">The sheet's part.</param>
/// <param name="width">The cells that shorter rows are filled up to with blanks.</param>
internal sealed class SheetReader(Workbook workbook, string path, int width) : CellReader
{
    private const int MostColumns = 1 << 14;

    // Excel's sheets have 2^20 rows, and LibreOffice's largest so many.
    private const int MostRows = 1 << 24;

    private readonly XmlPart part = workbook.Open(path);
    private readonly List<object?> values = [];
    private readonly List<string> texts = [];

    // The row that the part stands at, which may lie beyond some blank ones.
    private long storedRow;

    protected override int Extent => values.Count;

    public override bool Next()
    {
        if (Line == storedRow && !FindRow())
            return false;
        Line++;
        values.Clear();
        texts.Clear();
        if (Line == storedRow)
            ReadRow();
        Count = Math.Max(values.Count, width);
        return true;
    }

    public override ReadOnlySpan<char> Raw(int column) => column < texts.Count ? texts[column] : "";

    public override object? Typed(int column) => column < values.Count ? values[column] : null;

    public override void Dispose() => part.Dispose();

    // 170.5 becomes 1705e-1, which has the same value whatever decimal mark the numbers stored as text turn out to
    // have.
    private static string WithoutMark(double value)
    {
        string number = value.ToString(CultureInfo.InvariantCulture);
        string[] parts = number.Split('E');
        int point = parts[0].IndexOf('.');
        if (point < 0)
            return number;
        int exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        int decimals = parts[0].Length - point - 1;
        return string.Create(CultureInfo.InvariantCulture, $"{parts[0].Remove(point, 1)}e{exponent - decimals}");
    }

    /// <summary>The column, from 0, of an address such as AB12.</summary>
    private static int ColumnOf(string address)
    {
        int number = 0;
        foreach (char c in address.AsSpan().TrimStart('$'))
        {
            if (!char.IsAsciiLetter(c) || number > MostColumns)
                break;
            number = 26 * number + (char.ToUpperInvariant(c) - 'A' + 1);
        }
        return number - 1;
    }

    private bool FindRow()
    {
        if (!part.Find("row"))
            return false;
        storedRow++;
        if (part.Attribute("r") is { } stated)
            storedRow = Numbers.TryParsePlain(stated, '.', out double number) ? (long)number : 0;
        if (storedRow <= Line || storedRow > MostRows)
            throw part.Damaged($"the row after row {Line} has the number {storedRow}");
        return true;
    }

    private void ReadRow()
    {
        int column = -1;
        int row = part.Enter();
        while (part.NextWithin(row))
        {
            if (part.Name != "c")
                continue;
            column = part.Attribute("r") is { } address ? ColumnOf(address) : column + 1;
            if (column is < 0 or >= MostColumns)
                throw part.Damaged($"a cell in row {Line} lies outside the sheet");
            if (ReadCell() is not { } value)
                continue;
            while (values.Count <= column)
            {
                values.Add(null);
                texts.Add("");
            }
            values[column] = value;
            texts[column] = value is double number ? WithoutMark(number) : Wording.Cell(value);
        }
    }

    /// <summary>The value that was saved, which for a formula is its result; null for a blank.</summary>
    private object? ReadCell()
    {
        string type = part.Attribute("t") ?? "n";
        string? style = part.Attribute("s");
        string text = "";
        int cell = part.Enter();
        while (part.NextWithin(cell))
        {
            if (part.Name == "v")
                text = part.ReadText();
            else if (part.Name == "is")
                text = part.ReadRichText();
        }
        if (text.Length == 0)
            return null;
        return type switch
        {
            "n" when Numbers.TryParsePlain(text.AsSpan().Trim(), '.', out double number) => workbook.Interpret(
                number,
                style
            ),
            "s" => workbook.SharedString(text) ?? throw part.Damaged($"a cell in row {Line} has lost its text"),
            "b" => text.Trim() is "1" or "true",
            "d" when text.Length >= 10 && text[4] == '-' && TryParseDate(text, out var date) => date,
            "str" => XmlPart.Unescape(text),
            _ => text,
        };
    }

    private static bool TryParseDate(string text, out DateTime date) =>
        DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out date);
}
