namespace HybridCluster.IO;

/// <summary>What one cell holds, under either decimal mark.</summary>
internal enum CellKind
{
    Missing,

    /// <summary>A number, or a list of them.</summary>
    Number,
    Text,
}

/// <summary>A record, kept for a closer look.</summary>
internal sealed class SampleRow
{
    private readonly int[]? listLengths;

    public SampleRow(CellReader reader, MissingMarks? marks)
        : this(reader.Line, Copy(reader, marks)) { }

    public SampleRow(long line, string[] cells)
    {
        Line = line;
        Cells = cells;
        Kinds = new CellKind[cells.Length];
        Values = new double[cells.Length];
        for (int column = 0; column < cells.Length; column++)
        {
            Kinds[column] = Classify(cells[column], out Values[column], out int listLength);
            NumberCount += Kinds[column] == CellKind.Number ? 1 : 0;
            TextCount += Kinds[column] == CellKind.Text ? 1 : 0;
            if (listLength > 0)
            {
                listLengths ??= new int[cells.Length];
                listLengths[column] = listLength;
                ListItems += listLength;
            }
            if (cells[column].Length > 0)
            {
                Filled++;
                Extent = column + 1;
            }
        }
    }

    public long Line { get; }

    public string[] Cells { get; }

    public CellKind[] Kinds { get; }

    /// <summary>The value of each cell that is one number.</summary>
    public double[] Values { get; }

    public int Count => Cells.Length;

    public int NumberCount { get; }

    public int TextCount { get; }

    /// <summary>The numbers in all lists together.</summary>
    public int ListItems { get; }

    /// <summary>The cells that are not blank.</summary>
    public int Filled { get; }

    /// <summary>The cells up to the last that is not blank.</summary>
    public int Extent { get; }

    public bool LooksLikeComment => Remarks.StartsComment(Cells[0]);

    public static CellKind Classify(ReadOnlySpan<char> cell, out double value) => Classify(cell, out value, out _);

    public CellKind Kind(int column) => column < Count ? Kinds[column] : CellKind.Missing;

    /// <summary>The numbers in a cell's list; 0 if it has none.</summary>
    public int ListLength(int column) => column < listLengths?.Length ? listLengths[column] : 0;

    public bool IsWhole(int column) => Kind(column) == CellKind.Number && double.IsInteger(Values[column]);

    private static CellKind Classify(ReadOnlySpan<char> cell, out double value, out int listLength)
    {
        listLength = 0;
        if (Numbers.TryParseEitherMark(cell, out value))
            return CellKind.Number;
        if (Numbers.TryParseSpecial(cell, out value))
            return double.IsNaN(value) ? CellKind.Missing : CellKind.Number;
        value = double.NaN;
        listLength = NumberList.Length(cell);
        return listLength switch
        {
            < 0 => CellKind.Text,
            0 => CellKind.Missing,
            _ => CellKind.Number,
        };
    }

    private static string[] Copy(CellReader reader, MissingMarks? marks)
    {
        string[] cells = new string[reader.Count];
        for (int column = 0; column < cells.Length; column++)
        {
            var text = reader.Text(column);
            cells[column] = marks is not null && marks.Matches(text) ? "NA" : text.ToString();
        }
        return cells;
    }
}
