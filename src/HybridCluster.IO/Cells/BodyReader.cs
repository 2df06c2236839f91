namespace HybridCluster.IO;

/// <summary>
/// Goes through the rows of a table that people may have typed, passing over its header, blank rows, comments, and the
/// notes and totals at its end.
/// </summary>
internal sealed class BodyReader(InferredSource source) : RowReader(source.OpenCells())
{
    private readonly Field[] fields = source.Fields;

    // Blank and comment lines count as gaps only once a row follows them.
    private long firstGap;
    private long gaps;
    private long pendingGaps;
    private long lastLine = source.LastLineAbove;
    private InvalidInputException? strayNote;

    private enum RecordKind
    {
        Row,

        /// <summary>All cells are blank. It is a row of missing values, unless it ends the table.</summary>
        BlankRow,

        /// <summary>It is named Total or the like. It is a row, unless it ends the table.</summary>
        Total,

        /// <summary>Text that is no row, and may only end the table.</summary>
        Note,

        /// <summary>A blank line or a comment.</summary>
        Gap,
    }

    /// <summary>
    /// Where the latest run of notes and totals starts, which is a footer if no other row follows; or 0.
    /// </summary>
    public long FooterLine { get; private set; }

    /// <summary>The rows of that run that were handed out, because they might yet have proved to be data.</summary>
    public int FooterRows { get; private set; }

    /// <summary>Whether that run has more in it than blank cells.</summary>
    public bool FooterHasText { get; private set; }

    private int Width => fields.Length;

    public override bool Next()
    {
        while (Cells.Next() && Cells.Line < source.FooterLine)
        {
            if (Cells.Line <= source.LastLineAbove)
                continue;
            var kind = StartsWithNumber() ? RecordKind.Row : Classify();
            switch (kind)
            {
                case RecordKind.Gap:
                    PassGap();
                    break;
                case RecordKind.Note:
                    PassNote();
                    break;
                default:
                    Accept(kind);
                    return true;
            }
        }
        if (gaps > 0)
        {
            string lines = Wording.Count(gaps, $"blank or comment {source.Unit}");
            string verb = gaps == 1 ? "is" : "are";
            source.Note($"{lines} between the rows, from {source.Unit} {firstGap} on, {verb} not counted as rows.");
        }
        return false;
    }

    // Nearly every record is settled by this.
    private bool StartsWithNumber() =>
        Cells.Count == Width
        && fields[0].Kind is ColumnKind.Number or ColumnKind.Identifier
        && Cells.Raw(0) is [.., >= '0' and <= '9'] and [>= '+' and <= '9', ..];

    private RecordKind Classify()
    {
        int first = Cells.FirstFilled();
        if (first < 0)
            return ClassifyBlank();
        if (first == 0 && IsComment())
            return RecordKind.Gap;

        bool mayBeFooter = Lines.Count > 0 && Width > 1;
        bool isTotal = mayBeFooter && Remarks.IsTotal(Cells.Text(first));
        bool underNumbers = first < Width && fields[first].Kind is ColumnKind.Number or ColumnKind.Identifier;
        if (isTotal && (underNumbers || Cells.Count < Width))
            return RecordKind.Note;
        if (mayBeFooter && !isTotal && IsLoneProse(first, underNumbers))
            return RecordKind.Note;
        if (Cells.Count < Width || Cells.FirstFilled(Width) >= 0)
            throw Misfit();
        return isTotal ? RecordKind.Total : RecordKind.Row;
    }

    private RecordKind ClassifyBlank()
    {
        // In a single column, "" is how pandas writes a missing value.
        if (Width == 1)
            return Cells.Count == 1 && Cells.Raw(0) is "\"\"" ? RecordKind.Row : RecordKind.Gap;
        bool inTable = Lines.Count > 0 || source.HeaderLine > 0;
        return source.CountsBlankRows && inTable && Cells.Count >= Width ? RecordKind.BlankRow : RecordKind.Gap;
    }

    // In a column of text, a whole row that starts as #12 does is data.
    private bool IsComment()
    {
        var text = Cells.Text(0);
        bool isName = fields[0].Kind == ColumnKind.Text && Cells.Count >= Width && text is ['#', not (' ' or '#'), ..];
        return Remarks.StartsComment(text) && !isName;
    }

    /// <summary>Whether the record is one cell of words, and not a row whose other values are missing.</summary>
    private bool IsLoneProse(int column, bool underNumbers)
    {
        var text = Cells.Text(column);
        if (Cells.FirstFilled(column + 1) >= 0 || SampleRow.Classify(text, out _) != CellKind.Text)
            return false;
        if (!Remarks.IsProse(text) || source.Marks.Matches(text))
            return false;
        bool standsApart = Cells.Line > lastLine + 1;
        return Cells.Count == 1 || (text.Contains(' ') && (standsApart || underNumbers));
    }

    private InvalidInputException Misfit()
    {
        string mend =
            Cells.Count < Width
                ? "Give every row a cell for each column, blank if need be, and check that the file is not cut short."
                : "Put quotes around cells that contain the separator, or give ReadOptions.Separator.";
        return source.Refuse(
            Cells.Line,
            null,
            $"it has {Wording.Count(Cells.Count, "cell")}, but the table has {Wording.Count(Width, "column")}. {mend}"
        );
    }

    private void PassGap()
    {
        if (Lines.Count == 0)
            return;
        if (gaps + pendingGaps == 0)
            firstGap = Cells.Line;
        pendingGaps++;
    }

    private void PassNote()
    {
        StartFooter();
        FooterHasText = true;
        strayNote ??= source.Refuse(
            Cells.Line,
            null,
            $"{Wording.Quote(Cells.Text(Cells.FirstFilled()))} stands among the rows of data. "
                + "Complete the row, delete it, or start it with \"# \"."
        );
    }

    private void Accept(RecordKind kind)
    {
        if (kind == RecordKind.Row)
        {
            if (strayNote is not null)
                throw strayNote;
            FooterLine = 0;
            FooterRows = 0;
            FooterHasText = false;
            gaps += pendingGaps;
            pendingGaps = 0;
        }
        else
        {
            StartFooter();
            FooterRows++;
            FooterHasText |= kind == RecordKind.Total;
        }
        if (kind != RecordKind.BlankRow)
            lastLine = Cells.Line;
        Lines.Add(Cells.Line);
    }

    private void StartFooter()
    {
        if (FooterLine == 0)
            FooterLine = Cells.Line;
    }
}
