namespace HybridCluster.IO;

/// <summary>
/// A table that does not declare its layout: text with separators, or a sheet. The header, the fields' kinds and the
/// decimal mark are inferred from the first records, and all rows are then held to them.
/// </summary>
internal abstract class InferredSource(Input input, ReadOptions options) : CellSource(input, options)
{
    private List<SampleRow> sampled = [];

    /// <summary>The line of the header, or 0.</summary>
    public long HeaderLine { get; private set; }

    /// <summary>The last line of the titles and headers, or 0.</summary>
    public long LastLineAbove { get; private set; }

    /// <summary>The line on which the notes and totals below the table start, once a pass has found them.</summary>
    public long FooterLine { get; private set; } = long.MaxValue;

    /// <summary>
    /// Whether a row of blank cells within the table is a row of missing values, which is how pandas writes one.
    /// </summary>
    public bool CountsBlankRows { get; } = options.Missing == MissingValues.Drop;

    /// <inheritdoc cref="ReadOptions.HoldsDistances"/>
    public bool HoldsDistances { get; } = options.HoldsDistances;

    /// <inheritdoc cref="ReadOptions.KnownNames"/>
    public IReadOnlyList<string>? KnownNames { get; } = options.KnownNames;

    /// <summary>The character between cells, if that is how they are parted.</summary>
    public virtual char? Separator => null;

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        var table = base.Read(plan, first, end);
        if (end == All && EndsInSums(table.Features))
        {
            Note(
                $"{DescribeRow(CountRows() - 1)} holds the sums of the rows above it, and is read as data. "
                    + "If it is a row of totals, delete it."
            );
        }
        return table;
    }

    /// <summary>
    /// In a column of labels, a first one that recurs is no header, and one that does not is a header if there is one
    /// line too many.
    /// </summary>
    /// <param name="rows">The number of labels that there should be, if known.</param>
    public void SettleHeader(long? rows)
    {
        if (Fields is not [var field])
            return;
        if (Names is not null)
        {
            if (HeaderLine == 1 && Occurrences(field.Name) > 0 && CountRows() != rows)
                SetHeader(field with { Name = "" }, line: 0);
            return;
        }
        string first = sampled[0].Cells[0];
        if (field.Kind == ColumnKind.Text && CountRows() == rows + 1 && Occurrences(first) == 1)
            SetHeader(field with { Name = first }, sampled[0].Line);

        int Occurrences(string label) => sampled.FindAll(row => row.Cells[0] == label).Count;
    }

    protected void InferLayout(ReadOptions options)
    {
        Sample sample;
        using (var cells = OpenCells())
            sample = new(cells, Identifiers.SampledRows, Marks);
        var layout = new Layout(this, sample, options.Header);
        HeaderLine = layout.Header?.Line ?? 0;
        LastLineAbove = layout.LastLineAbove;
        sampled = layout.Body;
        if (sampled.Count == 0)
            throw Input.Refuse("it has a header but no rows of data.");
        while (sampled.Count > 1 && layout.Width > 1 && SeemsFooter(sampled[^1]))
            sampled.RemoveAt(sampled.Count - 1);

        string[]? names = layout.Names is null ? null : Array.ConvertAll(layout.Names, NameOf);
        var fields = FieldKinds.OfAll(sampled, layout.Width, names);
        if (HoldsDistances && fields.Length > 0)
            DistanceLayout.Apply(fields, sampled);
        OrangeHeader.Apply(fields, layout.Orange);
        SetFields(fields, hasNames: names is not null);
        if (!sample.IsWhole)
            SettleEmptyFields();

        var marks = new DecimalMarks();
        foreach (var row in sampled)
        {
            for (int field = 0; field < Math.Min(Fields.Length, row.Count); field++)
                Show(marks, row.Cells[field], row.Line, field);
        }
        DecimalMark = options.DecimalMark ?? Choose(marks, seenAll: false);
    }

    /// <summary>The name that a cell of the header stands for.</summary>
    protected virtual string NameOf(string cell) => cell;

    protected override RowReader OpenRows() => new BodyReader(this);

    protected override bool TryFinish(RowReader rows)
    {
        var body = (BodyReader)rows;
        if (body.FooterLine > 0)
            FooterLine = body.FooterLine;
        if (body.FooterHasText)
            Note($"the totals or notes from {Unit} {FooterLine} on are left out.");
        bool tookFooterForRows = body.FooterRows > 0;
        return !tookFooterForRows && base.TryFinish(rows);
    }

    protected override void SettleDecimalMark()
    {
        var marks = new DecimalMarks();
        using var rows = OpenRows();
        while (DecimalMark == DecimalMarks.Unknown)
        {
            bool more = rows.Next();
            for (int field = 0; more && field < Fields.Length; field++)
                Show(marks, rows.Cells.Text(field), rows.Cells.Line, field);
            DecimalMark = Choose(marks, seenAll: !more);
        }
    }

    protected override InvalidInputException RefuseCell(long line, int column, string text)
    {
        if (text == Names?[column])
        {
            string mend = $"Delete this {Unit}, or give the tables as separate files.";
            return Refuse(line, null, $"the header stands here again. {mend}");
        }
        string reason = NotANumber(text);
        if (SampleRow.Classify(text, out _) == CellKind.Number)
        {
            reason =
                $"{Wording.Quote(text)} has another decimal mark than \"{DecimalMark}\", which the file is read with. "
                + "Correct the cell, or give ReadOptions.DecimalMark.";
        }
        if (line == sampled[0].Line && Names is null)
            reason += $" If this {Unit} names the columns, give ReadOptions.Header = true.";
        else if (line == sampled[0].Line)
            reason += $" If this {Unit} is a second header, such as units, delete it or start it with \"# \".";
        return Refuse(line, column, reason);
    }

    private static bool SeemsFooter(SampleRow row) =>
        row is { Filled: 1, TextCount: 1 } || Remarks.IsTotal(Array.Find(row.Cells, cell => cell.Length > 0));

    private static bool EndsInSums(Matrix matrix)
    {
        const int FewestRows = 5;
        if (matrix.Rows < FewestRows)
            return false;
        bool hasEvidence = false;
        for (int column = 0; column < matrix.Columns; column++)
        {
            double sum = 0;
            for (int row = 0; row < matrix.Rows - 1; row++)
                sum += matrix.At(row, column);
            double last = matrix.At(matrix.Rows - 1, column);
            if (!(Math.Abs(sum - last) <= 1e-6 * Math.Abs(last)))
                return false;
            hasEvidence |= last != 0 && column > 0;
        }
        return hasEvidence;
    }

    private void SetHeader(Field only, long line)
    {
        SetFields([only], hasNames: line > 0);
        HeaderLine = line;
        LastLineAbove = line;
        RowCount = null;
    }

    private void Show(DecimalMarks marks, ReadOnlySpan<char> cell, long line, int field)
    {
        if (Fields[field] is { Kind: ColumnKind.Number, ListLength: 0 })
            marks.See(cell, line, FirstColumnOf(field));
    }

    /// <summary>
    /// The mark that the evidence shows; <see cref="DecimalMarks.Unknown"/> if more cells must be seen.
    /// </summary>
    private char Choose(DecimalMarks marks, bool seenAll)
    {
        if (marks.Ambiguous is not { } doubt)
            return marks.Proven == DecimalMarks.Unknown && seenAll ? '.' : marks.Proven;
        if (marks.Proven != DecimalMarks.Unknown)
        {
            if (!doubt.Cell.Contains(marks.Proven))
            {
                Note(
                    $"{Wording.Quote(doubt.Cell)} in {Unit} {doubt.Line} is read as thousands, because other cells "
                        + $"have \"{marks.Proven}\" for their decimal mark."
                );
            }
            return marks.Proven;
        }

        // Whoever parts cells with commas or spaces does not part thousands with points. Semicolons suggest the
        // opposite.
        bool pointsAreDecimal = Separator is ',' or ' ' || (seenAll && Separator != ';');
        if (pointsAreDecimal && !doubt.Cell.Contains(','))
            return '.';
        if (!seenAll)
            return DecimalMarks.Unknown;
        throw Refuse(
            doubt.Line,
            doubt.Column,
            $"{Wording.Quote(doubt.Cell)} could have a decimal mark or a thousands separator, and no other cell tells "
                + "which. Give ReadOptions.DecimalMark = '.' or ReadOptions.DecimalMark = ',' to say which mark the "
                + "decimals follow."
        );
    }
}
