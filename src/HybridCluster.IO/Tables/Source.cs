namespace HybridCluster.IO;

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

    private int[] fieldOfColumn = [];
    private int[] firstColumns = [];

    public Input Input => input;

    /// <summary>The number of columns, in which a list counts once for each place.</summary>
    public int Width { get; protected set; }

    /// <summary>The columns' names, if the file gives any.</summary>
    public string[]? Names { get; private set; }

    /// <summary>The columns as the file has them; empty for a plain matrix of numbers.</summary>
    public Field[] Fields { get; private set; } = [];

    /// <summary>Whether rows have a label beside their columns, as in svmlight.</summary>
    public virtual bool HasOwnLabels => false;

    public virtual bool IsSparse => false;

    /// <summary>Whether a name such as place.x is that of a field within another.</summary>
    public virtual bool NestsFields => false;

    /// <summary>Whether the file is known to have no rows, so that it has no say in the columns of a table.</summary>
    public virtual bool IsEmpty => false;

    public List<Notice> Notices { get; } = [];

    public abstract long CountRows();

    /// <summary>
    /// Reads the rows from <paramref name="first"/> up to <paramref name="end"/> or the last, counted from 0.
    /// </summary>
    public abstract Table Read(ColumnPlan plan, long first, long end);

    /// <summary>Every column of every row: a double, a string or another typed value, and null for a blank.</summary>
    public abstract IEnumerable<object?[]> Cells();

    /// <summary>The number of the field that a column belongs to.</summary>
    public int FieldOf(int column) => fieldOfColumn[column];

    public int FirstColumnOf(int field) => firstColumns[field];

    /// <summary>Where a row that has been read is in the file.</summary>
    public virtual string DescribeRow(long row) => $"row {row + 1}";

    public virtual string DescribeColumn(int column) => WithName($"column {column + 1}", column);

    public void Note(string message)
    {
        var notice = new Notice(NoticeKind.Reading, $"{input.Name}: {message}");
        if (!Notices.Contains(notice))
            Notices.Add(notice);
    }

    public virtual void Dispose() => input.Dispose();

    protected string WithName(string place, int column) =>
        Names?[column] is { Length: > 0 } name ? $"{place} ({Wording.Quote(name)})" : place;

    /// <summary>Lays the fields out as columns. The places of a list are named name[1], name[2] and so on.</summary>
    protected void SetFields(Field[] fields, bool hasNames)
    {
        long width = 0;
        foreach (var field in fields)
            width += field.Columns;
        if (width > Limits.TableColumns)
            throw input.Refuse($"it has more than {Limits.TableColumns} columns, which is the limit.");

        Fields = fields;
        Width = (int)width;
        Names = hasNames ? new string[width] : null;
        fieldOfColumn = new int[width];
        firstColumns = new int[fields.Length];
        int column = 0;
        for (int index = 0; index < fields.Length; index++)
        {
            var field = fields[index];
            firstColumns[index] = column;
            for (int place = 1; place <= field.Columns; place++)
            {
                fieldOfColumn[column] = index;
                Names?[column] = field.ListLength > 0 ? $"{field.Name}[{place}]" : field.Name;
                column++;
            }
        }
    }

    /// <summary>The encoding of a text file, with a notice if it is a guess.</summary>
    protected TextEncoding DetectEncoding(ReadOptions options)
    {
        var encoding = TextEncoding.Detect(input, options.Encoding);
        if (encoding.IsGuess)
        {
            Note(
                "it is not UTF-8, so its text is read as Windows-1252. If names look wrong, give ReadOptions.Encoding."
            );
        }
        return encoding;
    }
}
