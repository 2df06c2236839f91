namespace HybridCluster.IO;

/// <summary>Finds, in the first records, where the table starts, how wide it is and whether it has a header.</summary>
internal sealed class Layout
{
    private readonly Source source;
    private readonly List<SampleRow> rows;
    private readonly bool[] numeric;
    private readonly int usual;
    private readonly int numericCount;

    public Layout(Source source, Sample sample, bool? hasHeader, string unit)
    {
        this.source = source;
        rows = sample.Rows;
        usual = sample.UsualCount();
        if (rows.Count == 0)
            throw source.Input.Refuse("it has no rows of data.");
        numeric = NumericColumns();
        foreach (bool isNumeric in numeric)
            numericCount += isNumeric ? 1 : 0;

        int firstData =
            numericCount == 0
                ? 0
                : Math.Max(
                    rows.FindIndex(row =>
                        row.Count >= usual && 2 * InNumericColumns(row, CellKind.Number) >= numericCount
                    ),
                    0
                );
        int named = FindNames(firstData);
        int start = named >= 0 ? named : FirstUntitled(firstData, hasHeader, unit);
        if (hasHeader ?? (named >= 0 || (numericCount == 0 ? NamesText(rows[0]) : NamesByNumbers(start, unit))))
            Header = rows[start];
        else if (hasHeader is null)
            Header = CommentedNames(sample.Comments, rows[start].Line);
        bool headerIsRow = Header == rows[start];
        Body = rows.GetRange(start + (headerIsRow ? 1 : 0), rows.Count - start - (headerIsRow ? 1 : 0));
        LastLineAbove = Math.Max(Header?.Line ?? 0, start > 0 ? rows[start - 1].Line : 0);

        if (start > 0)
            source.Note(
                $"the table starts at {unit} {rows[start].Line}; {Wording.Count(start, unit)} of text above it {(start == 1 ? "is" : "are")} left out."
            );
        if (hasHeader is null && Header is null && rows[start] is { NumberCount: > 0, TextCount: > 0 })
            source.Note(
                $"{unit} {rows[start].Line} is read as data. If it names the columns, give ReadOptions.Header = true."
            );

        // R's write.table gives the column of row names no name, not even an empty one.
        bool unnamedFirst = Header is not null && Header.Count == usual - 1 && HasRowNames(Body);
        Width = Header is null ? 0 : Header.Extent + (unnamedFirst ? 1 : 0);
        foreach (var row in Body)
            Width = Math.Max(Width, row.Count == usual || row.Count == Header?.Count ? row.Extent : 0);
        if (Header is null)
            return;
        if (Header.Count < Width && !unnamedFirst)
            throw Misfit(Header, unit);
        Names = new string[Width];
        for (int column = 0; column < Width; column++)
            Names[column] =
                !unnamedFirst ? Header.Cells[column]
                : column == 0 ? ""
                : Header.Cells[column - 1];
    }

    public SampleRow? Header { get; }

    public string[]? Names { get; }

    /// <summary>The columns, without blank ones at the end.</summary>
    public int Width { get; }

    /// <summary>The line of the header or the last title; 0 if there is neither.</summary>
    public long LastLineAbove { get; }

    /// <summary>The sampled rows below the header.</summary>
    public List<SampleRow> Body { get; }

    private bool[] NumericColumns()
    {
        var typical = rows.FindAll(row => row.Count == usual && row.NumberCount > 0);
        bool[] result = new bool[usual];
        for (int column = 0; column < usual; column++)
        {
            int numbers = 0;
            int texts = 0;
            foreach (var row in typical)
            {
                numbers += row.Kinds[column] == CellKind.Number ? 1 : 0;
                texts += row.Kinds[column] == CellKind.Text ? 1 : 0;
            }

            // A few numbers among many rows without any are names, as when a class is called 1.
            result[column] =
                numbers > 0
                && numbers >= texts
                && (rows.Count < 12 || 4 * typical.Count > rows.Count || MostlyMissing(column));
        }
        return result;
    }

    private bool MostlyMissing(int column) =>
        2 * rows.FindAll(row => row.Kind(column) == CellKind.Text).Count < rows.Count;

    private int InNumericColumns(SampleRow row, CellKind kind)
    {
        int count = 0;
        for (int column = 0; column < usual; column++)
            count += numeric[column] && row.Kind(column) == kind ? 1 : 0;
        return count;
    }

    /// <summary>
    /// The fullest of the last adjoining rows of names above the data, which passes over a row of group names; or -1.
    /// </summary>
    private int FindNames(int firstData)
    {
        int best = -1;
        for (int i = firstData - 1; i >= 0; i--)
        {
            if (best >= 0 && (!HoldsNames(i) || rows[i].Line + 1 != rows[i + 1].Line))
                break;
            if (HoldsNames(i) && (best < 0 || rows[i].Filled >= rows[best].Filled))
                best = i;
        }
        return best;
    }

    private bool HoldsNames(int index)
    {
        var row = rows[index];
        if (
            row.Count == usual - 1
            && row.TextCount > 0
            && row.NumberCount == 0
            && (usual > 2 || !row.Cells[0].Contains(' '))
        )
            return row.Filled == row.Count
                && Remarks.IsProse(row.Cells[0])
                && (usual > 2 || HasRowNames(rows.GetRange(index + 1, rows.Count - index - 1)));
        bool title = row.Extent == 1 && rows.Exists(other => other.Extent > 1);
        bool overRowNumbers =
            numeric[0]
            && row.Cells[0].Length == 0
            && row.Filled == usual - 1
            && index == 0
            && HasRowNames(rows.GetRange(1, rows.Count - 1));
        return row.Count >= usual && !title && (InNumericColumns(row, CellKind.Text) > 0 || overRowNumbers);
    }

    /// <summary>
    /// Without a row of names, only lone texts above the data are titles: all else is data, to be refused if it does
    /// not fit.
    /// </summary>
    private int FirstUntitled(int firstData, bool? hasHeader, string unit)
    {
        int start = 0;
        while (
            start < firstData
            && rows[start] is { NumberCount: 0, TextCount: > 0 } row
            && Remarks.IsProse(row.Cells[0])
            && (row.Count < usual || (row.Filled == 1 && InNumericColumns(row, CellKind.Text) == 1))
        )
            start++;
        if (
            hasHeader != false
            && start > 0
            && rows[start - 1] is { Filled: > 1 } above
            && above.Line + 1 == rows[start].Line
        )
            throw Misfit(above, unit);
        return start;
    }

    private InvalidInputException Misfit(SampleRow header, string unit) =>
        source.Input.Refuse(
            $"{unit} {header.Line} has {Wording.Count(header.Count, "name")}, but the rows below it have {usual} cells. Name every column, and put quotes around numbers with commas; if that {unit} is a title, start it with #."
        );

    /// <summary>
    /// Whether the first row of a table without numbers is a header, which for a single column only its wording can
    /// tell.
    /// </summary>
    private bool NamesText(SampleRow first) =>
        first.Extent > 1
        || (
            !rows.Exists(row => row != first && row.Cells[0] == first.Cells[0])
            && ColumnPlan.Key(first.Cells[0])
                is "LABEL"
                    or "LABELS"
                    or "CLASS"
                    or "CLUSTER"
                    or "TARGET"
                    or "TRUTH"
                    or "SPECIES"
                    or "CATEGORY"
                    or "GROUP"
                    or "NAME"
        );

    /// <summary>
    /// Whether a first row of numbers is a header: one with a blank corner, the 0, 1, 2 that pandas writes, years, or
    /// even steps above measurements.
    /// </summary>
    private bool NamesByNumbers(int start, string unit)
    {
        var first = rows[start];
        var below = rows.GetRange(start + 1, rows.Count - start - 1);
        if (HasBlankCorner(first, below))
            return NoteNames(first, unit);
        int count = 0;
        int wholeBelow = 0;
        int longBelow = 0;
        int yearsBelow = 0;
        double origin = 0;
        double last = 0;
        double step = 1;
        bool even = true;
        bool years = true;
        for (int column = 0; column < first.Count; column++)
        {
            if (first.Kinds[column] != CellKind.Number)
                continue;
            double value = first.Values[column];
            if (!double.IsInteger(value) || first.Cells[column].Contains('.') || (count > 0 && value <= last))
                return false;
            origin = count == 0 ? value : origin;
            step = count == 1 ? value - last : step;
            even &= count == 0 || value - last == step;
            years &= value is >= 1900 and <= 2100;
            last = value;
            count = count + 1;
            foreach (var row in below)
            {
                wholeBelow += row.IsWhole(column) && !row.Cells[column].Contains('.') ? 1 : 0;
                longBelow += row.Kind(column) == CellKind.Number && row.Cells[column].Length >= 8 ? 1 : 0;
                yearsBelow += row.IsWhole(column) && row.Values[column] is >= 1800 and <= 2200 ? 1 : 0;
            }
        }
        if (count == 0 || below.Count == 0)
            return false;
        bool counting = even && origin == 0 && step == 1;
        bool measured =
            count > 2
                ? below.Count >= 3 && 10 * wholeBelow <= count * below.Count
                : below.Count >= 10 && wholeBelow == 0;

        // Many digits show a program's writing even in a few rows, such as a file of centres.
        measured |= count > 1 && wholeBelow == 0 && 2 * longBelow >= count * below.Count;
        if (
            (counting && first.Cells[0].Length == 0 && HasRowNames(below))
            || (measured && (counting || (even && count > 3)))
            || (years && count > 1 && (even || first.TextCount > 0) && 2 * yearsBelow < count * below.Count)
        )
            return NoteNames(first, unit);
        if (counting && count == 2 && first.Count == 2)
            source.Note(
                $"{unit} {first.Line} is read as data. If its 0, 1 is the header that pandas writes, give ReadOptions.Header = true."
            );
        return counting && count > 2
            ? throw source.Input.Refuse(
                $"{unit} {first.Line} counts 0, 1, 2 as the header that pandas writes does, but it could be data. Give ReadOptions.Header = true or ReadOptions.Header = false; in a file of centres, name the columns with words."
            )
            : false;
    }

    /// <summary>
    /// Whether the row is full but for its first cell, which stands above the rows' names or their count from 0 or 1.
    /// </summary>
    private static bool HasBlankCorner(SampleRow first, List<SampleRow> below)
    {
        if (below.Count < 3 || first.Cells[0].Length > 0 || first.Filled != first.Count - 1 || !HasRowNames(below))
            return false;
        bool counting = below[0].IsWhole(0) && below[0].Values[0] is 0 or 1;
        for (int i = 0; counting && i < below.Count; i++)
            counting = below[i].IsWhole(0) && below[i].Values[0] == below[0].Values[0] + i;
        return counting || below.TrueForAll(row => row.Kinds[0] == CellKind.Text);
    }

    private bool NoteNames(SampleRow row, string unit)
    {
        source.Note(
            $"the numbers in {unit} {row.Line} are read as the columns' names. If they are data, give ReadOptions.Header = false."
        );
        return true;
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

    /// <summary>Whether the first cells are all different, and are text or whole numbers.</summary>
    private static bool HasRowNames(List<SampleRow> body)
    {
        HashSet<string> seen = [];
        return body.TrueForAll(row =>
            (row.Kinds[0] == CellKind.Text || (row.IsWhole(0) && row.Values[0] >= 0)) && seen.Add(row.Cells[0])
        );
    }
}
