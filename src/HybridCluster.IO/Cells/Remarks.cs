namespace HybridCluster.IO;

/// <summary>Recognizes lines that are about a table, not part of it.</summary>
internal static class Remarks
{
    /// <summary>
    /// Whether a record's first cell starts a comment, a Markdown fence or Excel's hint, and is not an error value such
    /// as #N/A.
    /// </summary>
    public static bool StartsComment(ReadOnlySpan<char> cell) =>
        cell is ['#', ..]
            ? !IsError(cell)
            : cell is ['`', '`', '`', ..] or ['s', 'e', 'p', '='] or ['s', 'e', 'p', '=', _];

    /// <summary>Whether a cell is one of a spreadsheet's error values.</summary>
    public static bool IsError(ReadOnlySpan<char> cell) =>
        cell
            is "#N/A"
                or "#NA"
                or "#N/A N/A"
                or "#DIV/0!"
                or "#VALUE!"
                or "#REF!"
                or "#NAME?"
                or "#NUM!"
                or "#NULL!"
                or "#SPILL!"
                or "#CALC!";

    /// <summary>
    /// Whether a lone cell could be a title or a note, and is not a row of data with another separator.
    /// </summary>
    public static bool IsProse(ReadOnlySpan<char> cell)
    {
        bool letters = false;
        bool digits = false;
        for (int i = 0; i < cell.Length; i++)
        {
            if (i > 0 && cell[i - 1] is ';' or '|' or '\t' or ',' && char.IsAsciiDigit(cell[i]))
                return false;
            letters |= char.IsLetter(cell[i]);
            digits |= char.IsAsciiDigit(cell[i]);
        }
        return letters || !digits;
    }

    /// <summary>Whether a cell announces a row of totals.</summary>
    public static bool IsTotal(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < 2 or > 16 || !char.IsLetter(cell[0]))
            return false;
        Span<char> lower = stackalloc char[cell.Length];
        cell.ToLowerInvariant(lower);
        return lower.TrimEnd(':')
            is "total"
                or "totals"
                or "grand total"
                or "sum"
                or "average"
                or "summe"
                or "gesamt"
                or "gesamtergebnis"
                or "totale"
                or "totaal"
                or "total général"
                or "total general"
                or "suma"
                or "итого"
                or "всего"
                or "合计"
                or "总计"
                or "合計"
                or "합계";
    }
}
