namespace HybridCluster.IO;

/// <summary>The line of each row, stored only where rows stop following line after line.</summary>
internal sealed class RowLines
{
    private readonly List<long> rows = [];
    private readonly List<long> lines = [];
    private long lastLine = -1;

    public long Count { get; private set; }

    public long this[long row]
    {
        get
        {
            int run = rows.BinarySearch(row);
            run = run < 0 ? ~run - 1 : run;
            return lines[run] + (row - rows[run]);
        }
    }

    public void Add(long line)
    {
        if (line != lastLine + 1)
        {
            rows.Add(Count);
            lines.Add(line);
        }
        lastLine = line;
        Count++;
    }
}
