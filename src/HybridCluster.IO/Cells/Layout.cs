namespace HybridCluster.IO;

/// <summary>Finds, in the first records, where the table starts, how wide it is and whether it has a header.</summary>
internal sealed class Layout
{
    private const int MostUnitRows = 3;

    private readonly InferredSource source;
    private readonly List<SampleRow> rows;

    // The number of cells in most rows, and which of those are mostly numbers.
    private readonly int usual;
    private readonly bool[] numeric;
    private readonly int numericCount;

    /// <param name="source">The table, for notices and refusals.</param>
    /// <param name="sample">Its first records.</param>
    /// <param name="hasHeader">What the user says, if anything.</param>
    public Layout(InferredSource source, Sample sample, bool? hasHeader)
    {
        this.source = source;
        rows = sample.Rows;
        if (rows.Count == 0)
            throw source.Input.Refuse("it has no rows of data.");
        usual = sample.UsualCount();
        numeric = NumericColumns();
        numericCount = numeric.AsSpan().Count(true);

        Orange = hasHeader == false ? null : OrangeHeader.Find(rows);
        if (Orange is null)
        {
            FindStart(sample, hasHeader);
            PassUnits();
        }
        else
        {
            Header = rows[0];
            LastLineAbove = OrangeHeader.Lines;
            Body = rows.FindAll(row => row.Line > LastLineAbove);
            source.Note($"{source.Unit}s 2 and 3 are read as the columns' types and roles, as Orange writes them.");
        }
        FindColumns();
    }

    public SampleRow? Header { get; private set; }

    /// <summary>The types and roles below the names, if the file has them.</summary>
    public OrangeHeader? Orange { get; }

    public string[]? Names { get; private set; }

    /// <summary>The cells in a row, without blank ones at the end.</summary>
    public int Width { get; private set; }

    /// <summary>The last line of the titles and headers; 0 if there are none.</summary>
    public long LastLineAbove { get; private set; }

    /// <summary>The sampled rows below the header.</summary>
    public List<SampleRow> Body { get; private set; } = [];

    private string Place(SampleRow row) => $"{source.Unit} {row.Line}";

    private List<SampleRow> Below(int index) => rows[(index + 1)..];

    /// <summary>Sets the header, if any, and the body.</summary>
    private void FindStart(Sample sample, bool? hasHeader)
    {
        int firstData = numericCount == 0 ? 0 : Math.Max(rows.FindIndex(HoldsData), 0);
        int named = FindNames(firstData);
        int start = named >= 0 ? named : FirstUntitled(firstData, hasHeader);
        var first = rows[start];
        bool startsWithHeader = hasHeader ?? (named >= 0 || IsUnusualHeader(start));
        if (startsWithHeader)
            Header = first;
        else if (hasHeader is null)
            Header = CommentedNames(sample.Comments, first.Line);
        Body = startsWithHeader ? Below(start) : rows[start..];
        LastLineAbove = Math.Max(Header?.Line ?? 0, start > 0 ? rows[start - 1].Line : 0);

        if (start > 0)
        {
            string titles = $"{Wording.Count(start, source.Unit)} of text above it {(start == 1 ? "is" : "are")}";
            source.Note($"the table starts at {Place(first)}; {titles} left out.");
        }
        if (hasHeader is null && Header is null && first is { NumberCount: > 0, TextCount: > 0 })
            source.Note($"{Place(first)} is read as data. If it names the columns, give ReadOptions.Header = true.");
    }

    /// <summary>Takes the rows of units, or of further names, off the top of the body.</summary>
    private void PassUnits()
    {
        for (int passed = 0; Header is not null && passed < MostUnitRows; passed++)
        {
            if (Body.Count < 2 || !HoldsUnits(Body[0]))
                return;
            string example = Wording.Quote(Body[0].Cells[FirstTextOverNumbers(Body[0])]);
            source.Note($"{Place(Body[0])} holds units or further names, such as {example}, and is left out.");
            LastLineAbove = Body[0].Line;
            Body.RemoveAt(0);
        }
    }

    /// <summary>Sets the width and the names.</summary>
    private void FindColumns()
    {
        // R's write.table gives the column of row names no name, not even an empty one.
        bool unnamedFirst = Header?.Count == usual - 1 && NumberHeader.HasRowNames(Body);
        string[] cells = unnamedFirst ? ["", .. Header!.Cells] : Header?.Cells ?? [];
        Width = Array.FindLastIndex(cells, name => name.Length > 0) + 1;
        foreach (var row in Body)
        {
            if (row.Count == usual || row.Count == Header?.Count)
                Width = Math.Max(Width, row.Extent);
        }
        if (Header is not null)
            Names = cells.Length >= Width ? cells[..Width] : throw Misfit(Header);
    }

    private bool[] NumericColumns()
    {
        var typical = rows.FindAll(row => row.Count == usual && row.NumberCount > 0);

        // A few numbers among many rows without any are names, as when a class is called 1.
        bool numbersAreRare = rows.Count >= 12 && 4 * typical.Count <= rows.Count;
        bool[] result = new bool[usual];
        for (int column = 0; column < usual; column++)
        {
            int numbers = InColumn(typical, column, CellKind.Number);
            bool areNames = numbersAreRare && 2 * InColumn(rows, column, CellKind.Text) >= rows.Count;
            result[column] = numbers > 0 && numbers >= InColumn(typical, column, CellKind.Text) && !areNames;
        }
        return result;

        static int InColumn(List<SampleRow> rows, int column, CellKind kind)
        {
            int count = 0;
            foreach (var row in rows)
                count += row.Kind(column) == kind ? 1 : 0;
            return count;
        }
    }

    private int InNumericColumns(SampleRow row, CellKind kind)
    {
        int count = 0;
        for (int column = 0; column < usual; column++)
            count += numeric[column] && row.Kind(column) == kind ? 1 : 0;
        return count;
    }

    private bool HoldsData(SampleRow row) =>
        row.Count >= usual && 2 * InNumericColumns(row, CellKind.Number) >= numericCount;

    /// <summary>
    /// The fullest of the last adjoining rows of names above the data, which passes over a row of group names; or -1.
    /// </summary>
    private int FindNames(int firstData)
    {
        int best = -1;
        for (int i = firstData - 1; i >= 0; i--)
        {
            bool holdsNames = HoldsNames(i);
            if (best >= 0 && (!holdsNames || rows[i].Line + 1 != rows[i + 1].Line))
                break;
            if (holdsNames && (best < 0 || rows[i].Filled >= rows[best].Filled || Units.Fill(rows[best])))
                best = i;
        }
        return best;
    }

    private bool HoldsNames(int index)
    {
        var row = rows[index];
        bool oneShort = row.Count == usual - 1 && row is { TextCount: > 0, NumberCount: 0 };
        if (oneShort && (usual > 2 || !row.Cells[0].Contains(' ')))
        {
            bool isFull = row.Filled == row.Count && Remarks.IsProse(row.Cells[0]);
            return isFull && (usual > 2 || NumberHeader.HasRowNames(Below(index)));
        }
        bool isTitle = row.Extent == 1 && rows.Exists(other => other.Extent > 1);
        if (row.Count < usual || isTitle)
            return false;
        bool hasBlankCorner = index == 0 && numeric[0] && row.Cells[0].Length == 0 && row.Filled == usual - 1;
        return InNumericColumns(row, CellKind.Text) > 0 || (hasBlankCorner && NumberHeader.HasRowNames(Below(0)));
    }

    /// <summary>
    /// Whether a row below the names has words where the table has numbers. One odd word may be a bad cell, and a word
    /// that recurs further down is a mark for a missing value; neither is passed over.
    /// </summary>
    private bool HoldsUnits(SampleRow row)
    {
        int column = FirstTextOverNumbers(row);
        if (column < 0 || Body.Exists(other => other.Line > row.Line + MostUnitRows && Repeats(other)))
            return false;

        // In the conventions of climate data, 1 is the unit of a pure number.
        for (int i = 0; i < Math.Min(usual, row.Count); i++)
        {
            if (
                numeric[i]
                && row.Kinds[i] == CellKind.Number
                && !(row.Cells[i] == "1" && Units.IsUnit(row.Cells[column]))
            )
                return false;
        }
        bool fits = row.Count <= Math.Max(usual, Header!.Count) && !Remarks.IsError(row.Cells[column]);
        return fits && (InNumericColumns(row, CellKind.Text) > 1 || Units.IsUnit(row.Cells[column]));

        bool Repeats(SampleRow other) => column < other.Count && other.Cells[column] == row.Cells[column];
    }

    private int FirstTextOverNumbers(SampleRow row)
    {
        for (int column = 0; column < usual; column++)
        {
            if (numeric[column] && row.Kind(column) == CellKind.Text)
                return column;
        }
        return -1;
    }

    /// <summary>
    /// Without a row of names, only lone texts above the data are titles: all else is data, to be refused if it does
    /// not fit.
    /// </summary>
    private int FirstUntitled(int firstData, bool? hasHeader)
    {
        int start = 0;
        while (start < firstData && IsTitle(rows[start]))
            start++;
        if (hasHeader == false || start == 0)
            return start;
        var above = rows[start - 1];
        return above.Filled > 1 && above.Line + 1 == rows[start].Line ? throw Misfit(above) : start;
    }

    private bool IsTitle(SampleRow row)
    {
        if (row is not { NumberCount: 0, TextCount: > 0 } || !Remarks.IsProse(row.Cells[0]))
            return false;
        return row.Count < usual || (row.Filled == 1 && InNumericColumns(row, CellKind.Text) == 1);
    }

    private InvalidInputException Misfit(SampleRow header) =>
        source.Input.Refuse(
            $"{Place(header)} has {Wording.Count(header.Count, "name")}, but the rows below it have {usual} cells. "
                + "Name every column, and put quotes around numbers with commas; "
                + $"if that {source.Unit} is a title, start it with #."
        );

    /// <summary>Whether a first row is a header, although it is not a row of words above numbers.</summary>
    private bool IsUnusualHeader(int start)
    {
        if (numericCount > 0)
            return NumberHeader.IsHeader(source, rows[start], Below(start));

        // Of a single column of text, only the wording can tell.
        string name = rows[0].Cells[0];
        const string LabelNames = " LABEL LABELS CLASS CLUSTER TARGET TRUTH SPECIES CATEGORY GROUP NAME ";
        bool namesLabels =
            !name.Contains(' ') && LabelNames.Contains($" {ColumnNames.Key(name)} ", StringComparison.Ordinal);
        return rows[0].Extent > 1 || (namesLabels && !Below(0).Exists(row => row.Cells[0] == name));
    }

    /// <summary>The names that numpy.savetxt writes in a comment.</summary>
    private SampleRow? CommentedNames(List<SampleRow> comments, long firstLine)
    {
        if (comments.FindLast(comment => comment.Line < firstLine) is not { Cells: [['#', ..], ..] } last)
            return null;
        string[] names = last.Cells[0] == "#" && last.Count > usual ? last.Cells[1..] : [.. last.Cells];
        if (names[0] is ['#', _, ..])
            names[0] = names[0].TrimStart('#', ' ');
        var row = new SampleRow(last.Line, names);
        return row.Count == usual && row.TextCount == usual && (usual > 1 || !names[0].Contains(' ')) ? row : null;
    }
}
