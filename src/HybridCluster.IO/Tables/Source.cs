namespace HybridCluster.IO;

/// <summary>What a column holds.</summary>
internal enum ColumnKind
{
    Number,
    Text,
    Date,
    RowNumber,
    Empty,
}

/// <summary>Rows read from a source, with missing values still in them.</summary>
internal sealed class Table(Matrix features)
{
    public Matrix Features { get; set; } = features;

    public List<double> Weights { get; } = [];

    public LabelList Truth { get; } = new();
}

/// <summary>An open file of some format, whose columns are known and whose rows can be read.</summary>
internal abstract class Source(Input input) : IDisposable
{
    /// <summary>The end of a range that takes all rows.</summary>
    public const long All = long.MaxValue;

    public Input Input => input;

    public int Width { get; protected set; }

    /// <summary>The columns' names, if the file gives any.</summary>
    public string[]? Names { get; protected set; }

    /// <summary>What each column holds; null if all hold numbers.</summary>
    public ColumnKind[]? Kinds { get; protected set; }

    /// <summary>Whether rows have a label beside their columns, as in svmlight.</summary>
    public virtual bool HasOwnLabels => false;

    public virtual bool IsSparse => false;

    public List<Notice> Notices { get; } = [];

    public abstract long CountRows();

    /// <summary>
    /// Reads the rows from <paramref name="first"/> up to <paramref name="end"/> or the last, counted from 0.
    /// </summary>
    public abstract Table Read(ColumnPlan plan, long first, long end);

    /// <summary>Every column of every row: a double, a string or another typed value, and null for a blank.</summary>
    public abstract IEnumerable<object?[]> Cells();

    /// <summary>Where a row that has been read is in the file.</summary>
    public virtual string DescribeRow(long row) => $"row {row + 1}";

    public virtual string DescribeColumn(int column) =>
        Names?[column] is { Length: > 0 } name
            ? $"column {column + 1} ({Wording.Quote(name)})"
            : $"column {column + 1}";

    /// <summary>A cell that shows why a column is not taken for numbers.</summary>
    public virtual string? Example(int column) => null;

    /// <summary>
    /// Whether a column of numbers looks like the rows' numbers or IDs, though not surely enough to leave it out.
    /// </summary>
    public virtual bool SeemsIdentifier(int column) => false;

    public void Note(string message)
    {
        var notice = new Notice(NoticeKind.Reading, $"{input.Name}: {message}");
        if (!Notices.Contains(notice))
            Notices.Add(notice);
    }

    public virtual void Dispose() => input.Dispose();
}
