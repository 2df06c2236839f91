namespace HybridCluster.IO;

/// <summary>One or more open files that make one table, and the run of its rows that was read.</summary>
internal sealed class Shards : IDisposable
{
    private readonly List<Piece> pieces = [];
    private readonly List<MappedRange> mappings = [];
    private readonly List<Input> inputs = [];
    private readonly List<string> withoutRows = [];

    /// <summary>The files that have rows.</summary>
    public List<Source> Sources { get; } = [];

    /// <summary>The plan for the first file.</summary>
    public ColumnPlan Plan { get; private set; } = new(Features: null);

    public long FirstRow { get; private set; }

    /// <summary>The rows that were read.</summary>
    public int Rows { get; private set; }

    /// <summary>The rows of all parts.</summary>
    public long TotalRows { get; private set; }

    public int? FirstIndex { get; private set; }

    /// <summary>What the user said stands for a missing value.</summary>
    public IReadOnlyList<string> MissingMarks { get; private set; } = [];

    public void Open(IReadOnlyList<string> paths, ReadOptions options, CancellationToken cancellation)
    {
        foreach (string path in paths)
            inputs.Add(Input.Open(path, options.Format, cancellation));

        // A text of one line may be a header without rows, which only the other files can tell.
        var loneLines = inputs.ConvertAll(input => inputs.Count > 1 ? LoneLine.Of(input, options) : null);
        var opened = new Source?[inputs.Count];
        try
        {
            for (int i = 0; i < opened.Length; i++)
                opened[i] = loneLines[i] is null ? OpenUnlessEmpty(inputs[i], options) : null;
            var model = Array.Find(opened, source => source is not null);
            for (int i = 0; i < opened.Length; i++)
            {
                if (loneLines[i] is { } line && line.MayBeData(model))
                    opened[i] = OpenUnlessEmpty(inputs[i], options);
                if (opened[i] is null)
                    withoutRows.Add(inputs[i].Name);
            }
        }
        finally
        {
            foreach (var source in opened)
            {
                if (source is not null)
                    Sources.Add(source);
            }
        }
        if (Sources.Count == 0)
            throw inputs[0].Refuse(inputs.Count > 1 ? "no file has any rows of data." : "it has no rows of data.");
        MissingMarks = options.MissingMarks ?? [];
        FirstIndex = SvmlightSource.Agree(Sources, options);
        Plan = ColumnPlan.Choose(Sources[0], options);
    }

    public Table Read(int part, int parts)
    {
        // Only parts need to know how many rows each file has.
        long[] counts = new long[Sources.Count];
        long end = Source.All;
        if (parts > 1)
        {
            for (int i = 0; i < counts.Length; i++)
            {
                counts[i] = Sources[i].CountRows();
                TotalRows += counts[i];
            }
            FirstRow = Cut(part);
            end = Cut(part + 1);
        }

        Table? whole = null;
        long before = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            var source = Sources[i];
            var plan = i == 0 ? Plan : Plan.For(source, Sources[0]);
            long first = Math.Clamp(FirstRow - before, 0, counts[i]);
            var table = source.Read(plan, first, parts > 1 ? Math.Clamp(end - before, 0, counts[i]) : end);
            if (table.Features.Mapping is { } mapping)
                mappings.Add(mapping);
            pieces.Add(new(source, plan, first, table.Features.Rows));
            whole = whole is null ? table : Join(whole, table, source.Input.Cancellation);
            before += counts[i];
        }
        Rows = whole!.Features.Rows;
        if (parts == 1)
            TotalRows = Rows;
        return whole;

        // TotalRows * index / parts, without the overflow.
        long Cut(int index) => TotalRows / parts * index + TotalRows % parts * index / parts;
    }

    /// <summary>What the user should know so far about how the files were read.</summary>
    public List<Notice> Notices()
    {
        List<Notice> notices = [];
        if (withoutRows.Count > 0)
            notices.Add(new(NoticeKind.Reading, $"There are no rows in {Wording.List(withoutRows, quote: false)}."));
        foreach (var source in Sources)
            notices.AddRange(source.Notices);
        return notices;
    }

    /// <summary>The file, the line or row, and the column of a feature in a row that was read.</summary>
    public string Describe(int row, int? feature)
    {
        int i = 0;
        for (; row >= pieces[i].Rows; i++)
            row -= pieces[i].Rows;
        var (source, plan, first, _) = pieces[i];
        string place = $"{source.Input.Name}, {source.DescribeRow(first + row)}";
        return feature is null ? place : $"{place}, {source.DescribeColumn(plan[feature.Value])}";
    }

    public void Dispose()
    {
        Sources.ForEach(source => source.Dispose());
        inputs.ForEach(input => input.Dispose());
        mappings.ForEach(mapping => mapping.Dispose());
    }

    private static Source? OpenUnlessEmpty(Input input, ReadOptions options)
    {
        var source = Formats.Open(input, options);
        if (!source.IsEmpty)
            return source;
        source.Dispose();
        return null;
    }

    // Even a shard without rows in this part has a say in the type, so that all parts agree on it.
    private static Table Join(Table top, Table bottom, CancellationToken cancellation)
    {
        Matrix upper = top.Features;
        Matrix lower = bottom.Features;
        bool single = upper.IsSingle && lower.IsSingle;
        bool sparse = upper.IsSparse || lower.IsSparse;
        if (upper.Rows == 0 && lower.IsSingle == single && lower.IsSparse == sparse)
            return bottom;
        if (upper.IsSingle != single || upper.IsSparse != sparse || (upper.IsView && lower.Rows > 0))
        {
            top.Features = new(upper.Columns, single, sparse);
            top.Features.AddAll(upper, cancellation);
            upper.Dispose();
        }
        top.Features.AddAll(lower, cancellation);
        lower.Dispose();
        top.Weights.AddRange(bottom.Weights);
        for (int row = 0; row < bottom.Truth.Count; row++)
            top.Truth.Add(bottom.Truth[row]);
        return top;
    }

    /// <summary>The rows that one file gave, from its row <paramref name="First"/> on.</summary>
    private sealed record Piece(Source Source, ColumnPlan Plan, long First, int Rows);
}
