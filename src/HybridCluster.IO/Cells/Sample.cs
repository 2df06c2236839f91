namespace HybridCluster.IO;

/// <summary>What one cell holds, under either decimal mark.</summary>
internal enum CellKind
{
    Missing,
    Number,
    Text,
}

/// <summary>A record that is not blank, kept for a closer look.</summary>
internal sealed class SampleRow
{
    public SampleRow(CellReader reader)
        : this(reader.Line, Copy(reader)) { }

    public SampleRow(long line, string[] cells)
    {
        Line = line;
        Cells = cells;
        Kinds = new CellKind[cells.Length];
        Values = new double[cells.Length];
        for (int column = 0; column < cells.Length; column++)
        {
            Kinds[column] = Classify(cells[column], out Values[column]);
            NumberCount += Kinds[column] == CellKind.Number ? 1 : 0;
            TextCount += Kinds[column] == CellKind.Text ? 1 : 0;
            if (cells[column].Length > 0)
            {
                Filled = Filled + 1;
                Extent = column + 1;
            }
        }
    }

    public long Line { get; }

    public string[] Cells { get; }

    public CellKind[] Kinds { get; }

    public double[] Values { get; }

    public int Count => Cells.Length;

    public int NumberCount { get; }

    public int TextCount { get; }

    /// <summary>The cells that are not blank.</summary>
    public int Filled { get; }

    /// <summary>The cells up to the last that is not blank.</summary>
    public int Extent { get; }

    public bool LooksLikeComment => Remarks.StartsComment(Cells[0]);

    public CellKind Kind(int column) => column < Count ? Kinds[column] : CellKind.Missing;

    public bool IsWhole(int column) => Kind(column) == CellKind.Number && double.IsInteger(Values[column]);

    public static CellKind Classify(ReadOnlySpan<char> cell, out double value) =>
        Numbers.TryParseEitherMark(cell, out value) ? CellKind.Number
        : !Numbers.TryParseSpecial(cell, out value) ? CellKind.Text
        : double.IsNaN(value) ? CellKind.Missing
        : CellKind.Number;

    private static string[] Copy(CellReader reader)
    {
        string[] cells = new string[reader.Count];
        for (int column = 0; column < cells.Length; column++)
            cells[column] = reader.Text(column).ToString();
        return cells;
    }
}

/// <summary>The first records of a table.</summary>
internal sealed class Sample
{
    private const int MostCells = 100_000;
    private const int FewestRows = 12;

    public Sample(CellReader reader, int mostRows)
    {
        List<SampleRow> all = [];
        int numeric = 0;
        int numericHashes = 0;
        for (
            int cells = 0, rows = 0;
            rows < mostRows && all.Count < 20 * mostRows && cells < (rows < FewestRows ? 20 : 1) * MostCells;

        )
        {
            if (IsWhole = !reader.Next())
                break;
            if (reader.FirstFilled() < 0)
                continue;
            var row = new SampleRow(reader);
            all.Add(row);
            cells += row.Count;
            rows += row.LooksLikeComment ? 0 : 1;
            numeric += row.NumberCount > 0 ? 1 : 0;
            numericHashes += row.NumberCount > 0 && IsHashedName(row) ? 1 : 0;
        }

        // Where most rows start as #FF8800 or #12 do, those are names.
        foreach (var row in all)
            (row.LooksLikeComment && !(2 * numericHashes > numeric && IsHashedName(row)) ? Comments : Rows).Add(row);
    }

    public List<SampleRow> Rows { get; } = [];

    public List<SampleRow> Comments { get; } = [];

    /// <summary>Whether these are all the records that there are.</summary>
    public bool IsWhole { get; }

    /// <summary>
    /// The count of cells that accounts for most cells, among the rows that have a number if there are any.
    /// </summary>
    public int UsualCount()
    {
        bool numeric = Rows.Exists(row => row.NumberCount > 0);
        int usual = 0;
        int most = 0;
        int[] cells = [];
        foreach (var row in Rows)
        {
            if (row.Count >= cells.Length)
                Array.Resize(ref cells, row.Count + 1);
            if ((row.NumberCount > 0 || !numeric) && (cells[row.Count] += row.Count) > most)
            {
                usual = row.Count;
                most = cells[row.Count];
            }
        }
        return usual;
    }

    private static bool IsHashedName(SampleRow row) =>
        row.Cells[0] is ['#', var next, ..] && char.IsLetterOrDigit(next);
}
