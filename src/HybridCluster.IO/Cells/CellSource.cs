namespace HybridCluster.IO;

/// <summary>A table of cells that people may have typed: text with separators, or a sheet.</summary>
internal abstract class CellSource(Input input) : Source(input)
{
    private const int SampledRows = 1000;

    private List<SampleRow> sampled = [];
    private string?[] examples = [];
    private long? rowCount;

    /// <summary>What messages call a line.</summary>
    public abstract string Unit { get; }

    /// <summary>The line of the header, or 0.</summary>
    public long HeaderLine { get; private set; }

    public long LastLineAbove { get; private set; }

    /// <summary>The line on which the notes and totals below the table start, once a pass has found them.</summary>
    public long FooterLine { get; private set; } = long.MaxValue;

    /// <summary>The lines of the rows that have been read or counted.</summary>
    public RowLines Lines { get; private set; } = new();

    public char DecimalMark { get; private set; } = DecimalMarks.Unknown;

    /// <summary>
    /// Whether a row of blank cells within the table is a row of missing values, which is how pandas writes one.
    /// </summary>
    public bool CountsBlankRows { get; private set; }

    /// <summary>The character between cells, if that is how they are parted.</summary>
    public virtual char? Separator => null;

    public abstract CellReader OpenCells();

    public override long CountRows()
    {
        while (rowCount is null)
        {
            using var body = OpenBody();
            while (body.Next())
                continue;
            Finish(body);
        }
        return rowCount.Value;
    }

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        // A pass starts again, once each, if it learns that the decimal mark matters or that its last rows were totals.
        while (true)
        {
            var table = new Table(new(plan.Count(this), isSingle: false, isSparse: false));
            bool whole;
            bool needsMark;
            using (var body = OpenBody())
            {
                needsMark = !TryFill(table, body, plan, first, end);
                whole = !needsMark && (rowCount is not null || Finish(body));
            }
            if (whole)
            {
                if (end == All && EndsInSums(table.Features))
                    Note(
                        $"{DescribeRow(rowCount!.Value - 1)} holds the sums of the rows above it, and is read as data. If it is a row of totals, delete it."
                    );
                return table;
            }
            table.Features.Dispose();
            if (needsMark)
                SettleDecimalMark();
        }
    }

    public override IEnumerable<object?[]> Cells()
    {
        CountRows();
        using var body = OpenBody();
        while (body.Next())
        {
            object?[] row = new object?[Width];
            for (int column = 0; column < Width; column++)
                row[column] = body.Cells.Typed(column) ?? Value(body.Cells.Text(column), Kinds![column]);
            yield return row;
        }
    }

    public override string DescribeRow(long row) => $"{Unit} {Lines[row]}";

    public override string? Example(int column) => examples[column];

    public override bool SeemsIdentifier(int column) =>
        Width > 1 && ColumnKinds.SeemsIdentifier(sampled, column, Names?[column] ?? "");

    /// <summary>
    /// In a column of names, a first one that recurs is no header, and one that does not is a header if there is one
    /// line too many.
    /// </summary>
    public void SettleHeader(long? rows)
    {
        if (
            Names is [var name]
            && HeaderLine == 1
            && sampled.Exists(row => row.Cells[0] == name)
            && CountRows() != rows
        )
        {
            Names = null;
            HeaderLine = 0;
            LastLineAbove = 0;
            rowCount = null;
        }
        else if (
            Names is null
            && Kinds is [ColumnKind.Text]
            && CountRows() == rows + 1
            && sampled.FindAll(row => row.Cells[0] == sampled[0].Cells[0]).Count == 1
        )
        {
            Names = [sampled[0].Cells[0]];
            HeaderLine = sampled[0].Line;
            LastLineAbove = sampled[0].Line;
            rowCount = null;
        }
    }

    public InvalidInputException Refuse(long line, int? column, string reason) =>
        new($"{Input.Name}, {Unit} {line}{(column is null ? "" : ", " + DescribeColumn(column.Value))}: {reason}");

    /// <summary>Learns the header, the columns' kinds and the decimal mark from the first records.</summary>
    protected void Survey(ReadOptions options)
    {
        CountsBlankRows = options.Missing == MissingValues.Drop;
        Sample sample;
        using (var cells = OpenCells())
            sample = new(cells, SampledRows);
        var layout = new Layout(this, sample, options.Header, Unit);
        Width = layout.Width;
        Names = layout.Names;
        HeaderLine = layout.Header?.Line ?? 0;
        LastLineAbove = layout.LastLineAbove;
        sampled = layout.Body;
        if (sampled.Count == 0)
            throw Input.Refuse("it has a header but no rows of data.");
        while (
            sampled.Count > 1
            && Width > 1
            && sampled[^1] is var last
            && (last is { Filled: 1, TextCount: 1 } || Remarks.IsTotal(Array.Find(last.Cells, cell => cell.Length > 0)))
        )
            sampled.RemoveAt(sampled.Count - 1);

        Kinds = new ColumnKind[Width];
        examples = new string?[Width];
        for (int column = 0; column < Width; column++)
            Kinds[column] = ColumnKinds.Of(sampled, column, Names, out examples[column]);
        if (!sample.IsWhole)
            SettleEmptyColumns();

        var marks = new DecimalMarks();
        foreach (var row in sampled)
        {
            for (int column = 0; column < Math.Min(Width, row.Count); column++)
                marks.See(Kinds[column] == ColumnKind.Number ? row.Cells[column] : "", row.Line, column);
        }
        DecimalMark = options.DecimalMark ?? Choose(marks, seenAll: false);
    }

    private BodyReader OpenBody() => new(this, OpenCells());

    /// <summary>Takes what a whole pass has learned. Returns false if the pass took totals for data.</summary>
    private bool Finish(BodyReader body)
    {
        if (body.FooterLine > 0)
            FooterLine = body.FooterLine;
        if (body.FooterHasText)
            Note($"the totals or notes from {Unit} {FooterLine} on are left out.");
        if (body.FooterRows > 0)
            return false;
        (Lines, rowCount) = (body.Lines, body.Lines.Count);
        return true;
    }

    /// <summary>Returns false at a cell that cannot be read before the decimal mark is known.</summary>
    private bool TryFill(Table table, BodyReader body, ColumnPlan plan, long first, long end)
    {
        var cells = body.Cells;
        for (long row = 0; row < end && body.Next(); row++)
        {
            if (row < first)
                continue;
            if (!TryFillRow(table.Features, cells, plan.Features))
                return false;
            if (plan.Weights >= 0)
            {
                if (!TryNumber(cells, plan.Weights, out double weight))
                    return false;
                table.Weights.Add(weight);
            }
            if (plan.Truth >= 0)
                table.Truth.Add(cells.Text(plan.Truth).ToString(), DecimalMark == ',' ? ',' : '.');
        }
        return true;
    }

    private unsafe bool TryFillRow(Matrix matrix, CellReader cells, int[]? features)
    {
        long start = matrix.AddRows(1);
        var values = new Span<double>((double*)matrix.Values + start, matrix.Columns);
        char mark = DecimalMark;
        for (int i = 0; i < values.Length; i++)
        {
            int column = features is null ? i : features[i];
            if (
                !Numbers.TryParsePlain(cells.Raw(column), mark, out values[i])
                && !TryNumber(cells, column, out values[i])
            )
                return false;
        }
        return true;
    }

    private bool TryNumber(CellReader cells, int column, out double value)
    {
        var text = cells.Text(column);
        if (Numbers.TryParsePlain(text, DecimalMark, out value) || Numbers.TryParseSpecial(text, out value))
            return true;
        if (DecimalMark == DecimalMarks.Unknown && text.ContainsAny('.', ','))
            return false;
        if (Numbers.TryParse(text, DecimalMark == ',' ? ',' : '.', out value))
            return true;
        if (Kinds![column] == ColumnKind.Text && bool.TryParse(text, out bool truth))
        {
            value = truth ? 1 : 0;
            return true;
        }
        if (Names is not null && text.SequenceEqual(Names[column]))
            throw Refuse(
                cells.Line,
                null,
                $"the header stands here again. Delete this {Unit}, or give the tables as separate files."
            );
        string mend =
            SampleRow.Classify(text, out _) == CellKind.Number
                ? $"has another decimal mark than \"{DecimalMark}\", which the file is read with. Correct the cell, or give ReadOptions.DecimalMark."
                : "is not a number. Correct the cell, or leave the column out with ReadOptions.Ignore.";
        if (cells.Line == sampled[0].Line)
            mend += Names is null
                ? $" If this {Unit} names the columns, give ReadOptions.Header = true."
                : $" If this {Unit} is a second header, such as units, delete it or start it with \"# \".";
        throw Refuse(cells.Line, column, $"{Wording.Quote(text)} {mend}");
    }

    // Codes such as 007, and integers that a double would round, stay text.
    private object? Value(ReadOnlySpan<char> text, ColumnKind kind) =>
        text.IsEmpty ? null
        : kind is ColumnKind.Number or ColumnKind.RowNumber
        && text is not ['0', >= '0' and <= '9', ..]
        && Numbers.TryParse(text, DecimalMark == ',' ? ',' : '.', out double number)
        && Math.Abs(number) < 1e15
            ? number
        : text.ToString();

    /// <summary>Lets the first value further down decide each column that is empty in the sample.</summary>
    private void SettleEmptyColumns()
    {
        if (!Array.Exists(Kinds!, kind => kind == ColumnKind.Empty))
            return;
        using var body = OpenBody();
        for (bool open = true; open && body.Next(); )
        {
            open = false;
            for (int column = 0; column < Width; column++)
            {
                if (Kinds![column] != ColumnKind.Empty)
                    continue;
                var kind = SampleRow.Classify(body.Cells.Text(column), out _);
                open |= kind == CellKind.Missing;
                Kinds[column] =
                    kind == CellKind.Missing ? ColumnKind.Empty
                    : kind == CellKind.Number ? ColumnKind.Number
                    : ColumnKind.Text;
            }
        }
    }

    private void SettleDecimalMark()
    {
        var marks = new DecimalMarks();
        using var body = OpenBody();
        while (DecimalMark == DecimalMarks.Unknown)
        {
            bool more = body.Next();
            for (int column = 0; more && column < Width; column++)
                marks.See(Kinds![column] == ColumnKind.Number ? body.Cells.Text(column) : "", body.Cells.Line, column);
            DecimalMark = Choose(marks, seenAll: !more);
        }
    }

    // Whoever parts cells with commas or spaces does not part thousands with points. Semicolons suggest the opposite.
    private char Choose(DecimalMarks marks, bool seenAll)
    {
        if (marks.Ambiguous is not var (cell, line, column))
            return marks.Proven == DecimalMarks.Unknown && seenAll ? '.' : marks.Proven;
        if (marks.Proven != DecimalMarks.Unknown)
        {
            if (!cell.Contains(marks.Proven))
                Note(
                    $"{Wording.Quote(cell)} in {Unit} {line} is read as thousands, because other cells have \"{marks.Proven}\" for their decimal mark."
                );
            return marks.Proven;
        }
        if (!cell.Contains(',') && (Separator is ',' or ' ' || (seenAll && Separator != ';')))
            return '.';
        return !seenAll
            ? DecimalMarks.Unknown
            : throw Refuse(
                line,
                column,
                $"{Wording.Quote(cell)} could have a decimal mark or a thousands separator, and no other cell tells which. Give ReadOptions.DecimalMark = '.' or ReadOptions.DecimalMark = ',' to say which mark the decimals follow."
            );
    }

    private static bool EndsInSums(Matrix matrix)
    {
        bool large = false;
        for (int column = 0; column < matrix.Columns && matrix.Rows > 4; column++)
        {
            double sum = 0;
            double last = matrix.At(matrix.Rows - 1, column);
            for (int row = 0; row < matrix.Rows - 1; row++)
                sum += matrix.At(row, column);
            if (!(Math.Abs(sum - last) <= 1e-6 * Math.Abs(last)))
                return false;
            large |= last != 0 && column > 0;
        }
        return large;
    }
}
