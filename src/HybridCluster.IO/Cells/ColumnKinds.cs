namespace HybridCluster.IO;

/// <summary>Tells from a sample what a column holds.</summary>
internal static class ColumnKinds
{
    /// <summary>The column's kind, and its first cell of text if it has one.</summary>
    public static ColumnKind Of(List<SampleRow> rows, int column, string[]? names, out string? example)
    {
        example = null;
        HashSet<string> distinct = [];
        int numbers = 0;
        int texts = 0;
        int dates = 0;
        foreach (var row in rows)
        {
            numbers += row.Kind(column) == CellKind.Number ? 1 : 0;
            if (row.Kind(column) != CellKind.Text)
                continue;
            texts++;
            example ??= row.Cells[column];
            dates += IsDate(row.Cells[column]) ? 1 : 0;
            distinct.Add(row.Cells[column]);
        }
        if (numbers + texts == 0)
            return ColumnKind.Empty;
        if (
            rows.TrueForAll(row =>
                row.Kind(column) is not (CellKind.Number or CellKind.Text) || Numbers.SeemsAddress(row.Cells[column])
            )
        )
        {
            example ??= rows.Find(row => row.Kind(column) == CellKind.Number)!.Cells[column];
            return ColumnKind.Text;
        }

        // A few words among numbers are bad cells, to be refused. Many different ones make a column of codes.
        if (texts > numbers || (distinct.Count >= 5 && 10 * texts >= numbers + texts))
            return 2 * dates > texts ? ColumnKind.Date : ColumnKind.Text;
        return names is null ? ColumnKind.Number
            : IsRowNumber(rows, column, names) ? ColumnKind.RowNumber
            : NamesDate(names[column])
            && rows.TrueForAll(row => row.Kind(column) != CellKind.Number || row.Values[column] >= 10_000)
                ? ColumnKind.Date
            : ColumnKind.Number;
    }

    /// <summary>
    /// Whether a column of numbers may only tell the rows apart: whole, all different, and either without gaps or named
    /// as an ID is.
    /// </summary>
    public static bool SeemsIdentifier(List<SampleRow> rows, int column, string name)
    {
        if (rows.Count < 10 || !rows.TrueForAll(row => row.IsWhole(column)))
            return false;
        double[] values = new double[rows.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = rows[i].Values[column];
        Array.Sort(values);
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] == values[i - 1])
                return false;
        }
        return values[^1] - values[0] == values.Length - 1
            || name is [.., >= 'a' and <= 'z', 'I', 'D' or 'd']
            || Array.IndexOf(Words(name), "ID") >= 0;
    }

    private static string[] Words(string name) => ColumnPlan.Key(name).Replace(' ', '_').Split('_', '.', '-');

    private static bool IsRowNumber(List<SampleRow> rows, int column, string[] names)
    {
        string name = names[column];
        if (names.Length == 1 || !rows.TrueForAll(row => row.IsWhole(column)))
            return false;
        if ((column == 0 && name is "" or "...1" or "#") || name.StartsWith("Unnamed: 0", StringComparison.Ordinal))
            return true;

        // R calls the column X when it reads its own file back. Such names count only over 0, 1, 2 or 1, 2, 3.
        bool named =
            (name == "X" && Array.IndexOf(names, "Y") < 0)
            || ColumnPlan.Key(name)
                is "ID"
                    or "INDEX"
                    or "ROW"
                    or "ROWNAMES"
                    or "ROWNUMBER"
                    or "ROWID"
                    or "NO"
                    or "NO."
                    or "NR";
        for (int i = 0; named && i < rows.Count; i++)
            named = rows[0].Values[column] is 0 or 1 && rows[i].Values[column] == rows[0].Values[column] + i;
        return named && rows.Count > 2;
    }

    /// <summary>
    /// Whether the name says that large numbers are dates: 20240131, a spreadsheet's 45322, or seconds since 1970.
    /// </summary>
    private static bool NamesDate(string name) =>
        Array.Exists(Words(name), word => word is "DATE" or "DATETIME" or "TIMESTAMP" or "DATUM" or "FECHA");

    // Only the wording of a notice depends on this.
    private static bool IsDate(string cell)
    {
        int digits = 0;
        int groups = 0;
        int letters = 0;
        for (int i = 0; i < cell.Length; i++)
        {
            digits += char.IsAsciiDigit(cell[i]) ? 1 : 0;
            groups += char.IsAsciiDigit(cell[i]) && (i == 0 || !char.IsAsciiDigit(cell[i - 1])) ? 1 : 0;
            letters += char.IsLetter(cell[i]) ? 1 : 0;
        }
        return groups > 1
            && digits > 2
            && letters <= 3
            && char.IsAsciiDigit(cell[0])
            && (groups > 2 || letters == 3 || cell.Contains(':'));
    }
}
