namespace HybridCluster.IO;

/// <summary>The first records of a table that are not blank.</summary>
internal sealed class Sample
{
    private const int MostCells = 100_000;
    private const int FewestRows = 12;

    // How far comments, or the first few rows of a very wide table, may stretch those bounds.
    private const int Allowance = 20;

    public Sample(CellReader reader, int mostRows, MissingMarks? marks = null)
    {
        int rows = 0;
        long cells = 0;
        while (rows < mostRows && All.Count < Allowance * mostRows)
        {
            if (cells >= (rows < FewestRows ? Allowance * MostCells : MostCells))
                break;
            IsWhole = !reader.Next();
            if (IsWhole)
                break;
            if (reader.FirstFilled() < 0)
                continue;
            var row = new SampleRow(reader, marks);
            All.Add(row);
            cells += row.Count + row.ListItems;
            rows += row.LooksLikeComment ? 0 : 1;
        }

        // Where most rows start as #FF8800 or #12 do, those are names.
        var numeric = All.FindAll(row => row.NumberCount > 0);
        bool hashesStartNames = 2 * numeric.FindAll(IsHashedName).Count > numeric.Count;
        foreach (var row in All)
        {
            if (row.LooksLikeComment && !(hashesStartNames && IsHashedName(row)))
                Comments.Add(row);
            else
                Rows.Add(row);
        }
    }

    /// <summary>The rows and the comments, in their order.</summary>
    public List<SampleRow> All { get; } = [];

    public List<SampleRow> Rows { get; } = [];

    public List<SampleRow> Comments { get; } = [];

    /// <summary>Whether these are all the records that there are.</summary>
    public bool IsWhole { get; }

    /// <summary>
    /// The count of cells that accounts for most cells, among the rows that have a number if there are any.
    /// </summary>
    public int UsualCount()
    {
        bool hasNumbers = Rows.Exists(row => row.NumberCount > 0);
        int usual = 0;
        int[] cellsByCount = [0];
        foreach (var row in Rows)
        {
            if (hasNumbers && row.NumberCount == 0)
                continue;
            if (row.Count >= cellsByCount.Length)
                Array.Resize(ref cellsByCount, row.Count + 1);
            cellsByCount[row.Count] += row.Count;
            if (cellsByCount[row.Count] > cellsByCount[usual])
                usual = row.Count;
        }
        return usual;
    }

    private static bool IsHashedName(SampleRow row) =>
        row.Cells[0] is ['#', var next, ..] && char.IsLetterOrDigit(next);
}
