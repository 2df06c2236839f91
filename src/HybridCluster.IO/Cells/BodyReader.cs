namespace HybridCluster.IO;

/// <summary>Goes through a table's rows of data, passing over blank rows, comments, and notes at the end.</summary>
internal sealed class BodyReader(CellSource source, CellReader cells) : IDisposable
{
    private long firstGap;
    private long gaps;
    private long pendingGaps;
    private long lastLine = source.LastLineAbove;
    private InvalidInputException? strayNote;

    public CellReader Cells => cells;

    public RowLines Lines { get; } = new();

    /// <summary>
    /// Where the latest run of notes and totals starts, which is a footer if no other row follows; or 0.
    /// </summary>
    public long FooterLine { get; private set; }

    /// <summary>
    /// The rows of that run that were handed out, because a blank row or one named Total may yet prove to be data.
    /// </summary>
    public int FooterRows { get; private set; }

    /// <summary>Whether that run has more in it than blank cells.</summary>
    public bool FooterHasText { get; private set; }

    public bool Next()
    {
        while (cells.Next() && cells.Line < source.FooterLine)
        {
            if (cells.Line <= source.LastLineAbove)
                continue;
            bool plain =
                cells.Count == source.Width
                && source.Kinds![0] == ColumnKind.Number
                && cells.Raw(0) is [.., >= '0' and <= '9'] and [>= '+' and <= '9', ..];
            if (plain ? Accept(mayBeFooter: false) : Judge())
                return true;
        }
        if (gaps > 0)
            source.Note(
                $"{Wording.Count(gaps, $"blank or comment {source.Unit}")} between the rows, from {source.Unit} {firstGap} on, {(gaps == 1 ? "is" : "are")} not counted as rows."
            );
        return false;
    }

    public void Dispose() => cells.Dispose();

    private bool Judge()
    {
        int first = cells.FirstFilled();
        int width = source.Width;

        // In a single column, "" is how pandas writes a missing value.
        if (first < 0 && width == 1 && cells.Count == 1 && cells.Raw(0) is "\"\"")
            return Accept(mayBeFooter: false);
        if (
            first < 0
            && width > 1
            && cells.Count >= width
            && source.CountsBlankRows
            && (Lines.Count > 0 || source.HeaderLine > 0)
        )
            return Accept(mayBeFooter: true, isBlank: true);
        if (first < 0 || (first == 0 && IsComment()))
        {
            if (Lines.Count > 0 && pendingGaps++ == 0 && gaps == 0)
                firstGap = cells.Line;
            return false;
        }

        var text = cells.Text(first);
        bool total = width > 1 && Remarks.IsTotal(text);
        bool underNumbers = first < width && source.Kinds![first] is ColumnKind.Number or ColumnKind.RowNumber;
        bool note = total
            ? underNumbers || cells.Count < width
            : width > 1
                && cells.FirstFilled(first + 1) < 0
                && SampleRow.Classify(text, out _) == CellKind.Text
                && Remarks.IsProse(text)
                && (
                    cells.Count == 1
                    || cells.Line > lastLine + 1 && text.Contains(' ')
                    || (underNumbers && text.Contains(' '))
                );
        if (note && Lines.Count > 0)
        {
            FooterLine = FooterLine > 0 ? FooterLine : cells.Line;
            FooterHasText = true;
            strayNote ??= source.Refuse(
                cells.Line,
                null,
                $"{Wording.Quote(text)} stands among the rows of data. Complete the row, delete it, or start it with \"# \"."
            );
            return false;
        }
        if (cells.Count < width || cells.FirstFilled(width) >= 0)
        {
            throw source.Refuse(
                cells.Line,
                null,
                $"it has {Wording.Count(cells.Count, "cell")}, but the table has {Wording.Count(width, "column")}. "
                    + (
                        cells.Count < width
                            ? "Give every row a cell for each column, blank if need be, and check that the file is not cut short."
                            : "Put quotes around cells that contain the separator, or give ReadOptions.Separator."
                    )
            );
        }
        return Accept(total && Lines.Count > 0);
    }

    // In a column of text, a whole row that starts as #12 does is data.
    private bool IsComment() =>
        Remarks.StartsComment(cells.Text(0))
        && !(
            source.Kinds![0] == ColumnKind.Text
            && cells.Count >= source.Width
            && cells.Text(0) is ['#', not (' ' or '#'), ..]
        );

    private bool Accept(bool mayBeFooter, bool isBlank = false)
    {
        if (strayNote is not null && !mayBeFooter)
            throw strayNote;
        (FooterLine, FooterRows) = !mayBeFooter ? (0, 0) : (FooterLine > 0 ? FooterLine : cells.Line, FooterRows + 1);
        gaps += mayBeFooter ? 0 : pendingGaps;
        pendingGaps = mayBeFooter ? pendingGaps : 0;
        FooterHasText = mayBeFooter && (FooterHasText || !isBlank);
        lastLine = isBlank ? lastLine : cells.Line;
        Lines.Add(cells.Line);
        return true;
    }
}
