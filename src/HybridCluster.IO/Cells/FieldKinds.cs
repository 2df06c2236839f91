namespace HybridCluster.IO;

/// <summary>Tells from a sample of rows what each field holds.</summary>
internal static class FieldKinds
{
    public static Field[] OfAll(List<SampleRow> rows, int count, string[]? names)
    {
        var fields = new Field[count];
        for (int index = 0; index < count; index++)
        {
            var field = Of(rows, index, names?[index] ?? "");
            if (field is { Kind: ColumnKind.Number, ListLength: 0 } && count > 1)
                field = Identifiers.Judge(field, Values(rows, index), isFirst: index == 0, names);
            if (field is { Kind: ColumnKind.Number, ListLength: 0 } && HoldsDateNumbers(rows, index, field.Name))
                field = field with { Kind = ColumnKind.Date };
            fields[index] = field;
        }
        return fields;
    }

    /// <summary>Numbers, lists, text, dates or nothing, by the cells alone.</summary>
    public static Field Of(List<SampleRow> rows, int index, string name)
    {
        List<string> numbers = [];
        List<string> texts = [];
        foreach (var row in rows)
        {
            if (row.Kind(index) == CellKind.Number)
                numbers.Add(row.Cells[index]);
            else if (row.Kind(index) == CellKind.Text)
                texts.Add(row.Cells[index]);
        }
        if (numbers.Count + texts.Count == 0)
            return new(name, ColumnKind.Empty);
        if (numbers.TrueForAll(cell => Numbers.SeemsAddress(cell)) && numbers.Count > 0)
            return Field.OfText(name, numbers[0]);

        // A few words among numbers are bad cells, to be refused. Many different ones make a column of codes.
        bool manyCodes = 10 * texts.Count >= numbers.Count + texts.Count && new HashSet<string>(texts).Count >= 5;
        if (texts.Count > numbers.Count || manyCodes)
            return OfTexts(name, texts);
        bool holdsLists = 2 * numbers.FindAll(cell => NumberList.IsBracketed(cell)).Count > numbers.Count;
        return holdsLists ? OfLists(rows, index, name) : new(name, ColumnKind.Number);
    }

    /// <summary>A field's sampled numbers, with NaN for other cells.</summary>
    public static double[] Values(List<SampleRow> rows, int index)
    {
        double[] values = new double[rows.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = rows[i].Kind(index) == CellKind.Number ? rows[i].Values[index] : double.NaN;
        return values;
    }

    private static Field OfTexts(string name, List<string> texts)
    {
        if (texts[0].AsSpan().Count('.') > 2 && NumberList.Length($"[{texts[0]}]") > 2)
            return new(name, ColumnKind.Text, "lists of numbers, which count as data only in brackets");
        if (2 * texts.FindAll(IsDate).Count > texts.Count)
            return new(name, ColumnKind.Date);
        if (NumberList.IsBracketed(texts[0]) && texts[0].Contains(" ...", StringComparison.Ordinal))
            return new(name, ColumnKind.Text, "lists that were cut short with \"...\" when they were saved");
        return Field.OfText(name, texts[0]);
    }

    // Whole numbers in lists of many lengths are tags or counts. An embedding of another length is a fault, which is
    // refused when its row is read.
    private static Field OfLists(List<SampleRow> rows, int index, string name)
    {
        var lists = rows.FindAll(row => row.ListLength(index) > 0);
        var lengths = lists.ConvertAll(row => row.ListLength(index));
        lengths.Sort();
        int usual = lengths[lengths.Count / 2];
        int agreeing = lengths.FindAll(length => length == usual).Count;
        bool hasFractions = lists.Exists(row => row.Cells[index].Contains('.'));
        return agreeing == lengths.Count || (hasFractions && 2 * agreeing > lengths.Count)
            ? new(name, ColumnKind.Number) { ListLength = usual }
            : Field.OfUnequalLists(name);
    }

    /// <summary>
    /// Whether the name says that large numbers are dates: 20240131, a spreadsheet's 45322, or seconds since 1970.
    /// </summary>
    private static bool HoldsDateNumbers(List<SampleRow> rows, int index, string name)
    {
        string[] words = ColumnNames.Key(name).Split(' ', '_', '.', '-');
        return Array.Exists(words, word => word is "DATE" or "DATETIME" or "TIMESTAMP" or "DATUM" or "FECHA")
            && rows.TrueForAll(row => row.Kind(index) != CellKind.Number || row.Values[index] >= 10_000);
    }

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
