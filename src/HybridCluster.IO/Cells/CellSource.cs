using System.Diagnostics;

namespace HybridCluster.IO;

/// <summary>
/// A table whose values are cells of text. A subclass finds the fields and cuts the file into records; this class turns
/// them into numbers.
/// </summary>
internal abstract class CellSource(Input input, ReadOptions options) : Source(input)
{
    /// <summary>What messages call a line.</summary>
    public virtual string Unit => "line";

    /// <summary>The lines of the rows that have been read or counted.</summary>
    public RowLines Lines { get; private set; } = new();

    public char DecimalMark { get; protected set; } = '.';

    public MissingMarks Marks { get; } = new(options);

    /// <summary>Null until a pass has counted the rows.</summary>
    protected long? RowCount { get; set; }

    /// <summary>The records of the file, with one cell for each field.</summary>
    public abstract CellReader OpenCells();

    public override long CountRows()
    {
        while (RowCount is null)
        {
            using var rows = OpenRows();
            while (rows.Next())
                continue;
            TryFinish(rows);
        }
        return RowCount.Value;
    }

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        // A pass starts again, once each, if it learns that the decimal mark matters or that its last rows were totals.
        while (true)
        {
            var table = new Table(new(plan.Count(this), isSingle: false, IsSparse));
            bool needsMark;
            using (var rows = OpenRows())
            {
                needsMark = !TryFill(table, rows, plan, first, end);
                if (!needsMark && (RowCount is not null || TryFinish(rows)))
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
        using var rows = OpenRows();
        var cells = ByColumn(rows.Cells, isStrict: false);
        while (rows.Next())
        {
            object?[] row = new object?[Width];
            for (int column = 0; column < Width; column++)
                row[column] = cells.Typed(column) ?? Value(cells.Text(column), column);
            yield return row;
        }
    }

    public override string DescribeRow(long row) => $"{Unit} {Lines[row]}";

    public InvalidInputException Refuse(long line, int? column, string reason)
    {
        string place = column is null ? $"{Unit} {line}" : $"{Unit} {line}, {DescribeColumn(column.Value)}";
        return new($"{Input.Name}, {place}: {reason}");
    }

    protected virtual RowReader OpenRows() => new(OpenCells());

    /// <summary>Takes what a whole pass has learned. Returns false if the pass must be made again.</summary>
    protected virtual bool TryFinish(RowReader rows)
    {
        Lines = rows.Lines;
        RowCount = rows.Lines.Count;
        return true;
    }

    /// <summary>Called when a cell needs a <see cref="DecimalMark"/> that is still unknown.</summary>
    protected virtual void SettleDecimalMark() => throw new UnreachableException();

    protected virtual InvalidInputException RefuseCell(long line, int column, string text) =>
        Refuse(line, column, NotANumber(text));

    protected static string NotANumber(string text) =>
        $"{Wording.Quote(text)} is not a number. Correct the cell, or leave the column out with ReadOptions.Ignore. "
        + "If it stands for a missing value, say so with ReadOptions.MissingMarks.";

    /// <summary>Lets the first value further down decide each field that is empty in the sample.</summary>
    protected void SettleEmptyFields()
    {
        Field[] fields = [.. Fields];
        List<int> empty = [];
        for (int field = 0; field < fields.Length; field++)
        {
            if (fields[field].Kind == ColumnKind.Empty)
                empty.Add(field);
        }
        if (empty.Count == 0)
            return;

        using var rows = OpenRows();
        while (empty.Count > 0 && rows.Next())
            empty.RemoveAll(TrySettle);
        SetFields(fields, hasNames: Names is not null);

        bool TrySettle(int field)
        {
            var text = rows.Cells.Text(field);
            if (SampleRow.Classify(text, out _) == CellKind.Missing || Marks.Matches(text))
                return false;
            fields[field] = FieldKinds.Of([new SampleRow(rows.Cells.Line, [text.ToString()])], 0, fields[field].Name);
            return true;
        }
    }

    /// <summary>The cells with each list spread over its columns.</summary>
    private CellReader ByColumn(CellReader cells, bool isStrict) =>
        Array.Exists(Fields, field => field.ListLength > 0) ? new ListCells(this, cells, isStrict) : cells;

    /// <summary>Returns false at a cell that cannot be read before the decimal mark is known.</summary>
    private bool TryFill(Table table, RowReader rows, ColumnPlan plan, long first, long end)
    {
        var cells = ByColumn(rows.Cells, isStrict: true);
        int[]? targets = IsSparse ? plan.Targets(this) : null;
        for (long row = 0; row < end && rows.Next(); row++)
        {
            if (row < first)
                continue;
            bool filled = targets is null
                ? TryAddRow(table.Features, cells, plan.Features)
                : TryAddSparseRow(table.Features, cells, targets);
            if (!filled)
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

    private unsafe bool TryAddRow(Matrix matrix, CellReader cells, int[]? features)
    {
        Debug.Assert(!matrix.IsSingle && !matrix.IsSparse, "The row is written as dense doubles.");
        long start = matrix.AddRows(1);
        var values = new Span<double>((double*)matrix.Values + start, matrix.Columns);
        char mark = DecimalMark;
        for (int i = 0; i < values.Length; i++)
        {
            int column = features is null ? i : features[i];
            if (Numbers.TryParsePlain(cells.Raw(column), mark, out values[i]))
                continue;
            if (!TryNumber(cells, column, out values[i]))
                return false;
        }
        return true;
    }

    private bool TryAddSparseRow(Matrix matrix, CellReader cells, int[] targets)
    {
        foreach (int column in cells.Mentioned)
        {
            if (targets[column] < 0)
                continue;
            if (!TryNumber(cells, column, out double value))
                return false;
            if (value != 0)
                matrix.AddEntry(targets[column], value);
        }
        matrix.EndRow();
        return true;
    }

    /// <summary>Reads any spelling of a number or of a missing value, and refuses all else.</summary>
    private bool TryNumber(CellReader cells, int column, out double value)
    {
        var text = cells.Text(column);
        char mark = MarkOf(column);
        if (Numbers.TryParsePlain(text, mark, out value) || Numbers.TryParseSpecial(text, out value))
            return true;
        if (Marks.Matches(text))
        {
            value = double.NaN;
            return true;
        }
        if (mark == DecimalMarks.Unknown && text.ContainsAny('.', ','))
            return false;
        if (Numbers.TryParse(text, mark == ',' ? ',' : '.', out value))
            return true;
        if (Fields[FieldOf(column)].Kind == ColumnKind.Text && bool.TryParse(text, out bool truth))
        {
            value = truth ? 1 : 0;
            return true;
        }
        throw RefuseCell(cells.Line, column, text.ToString());
    }

    // Programs write lists with points, whatever the rest of the file has.
    private char MarkOf(int column) => Fields[FieldOf(column)].ListLength > 0 ? '.' : DecimalMark;

    // Codes such as 007, and integers that a double would round, stay text.
    private object? Value(ReadOnlySpan<char> text, int column)
    {
        if (text.IsEmpty)
            return null;
        bool holdsNumbers = Fields[FieldOf(column)].Kind is ColumnKind.Number or ColumnKind.Identifier;
        if (!holdsNumbers || text is ['0', >= '0' and <= '9', ..])
            return text.ToString();
        if (!Numbers.TryParse(text, MarkOf(column) == ',' ? ',' : '.', out double number))
            return text.ToString();
        bool isLongInteger = Math.Abs(number) >= 1e15 && !text.ContainsAny('e', 'E');
        return isLongInteger ? text.ToString() : number;
    }
}
