namespace HybridCluster.IO;

/// <summary>One or more open files that make one table, and the run of its rows that was read.</summary>
internal sealed class Shards : IDisposable
{
    private readonly List<Piece> pieces = [];
    private readonly List<MappedRange> mappings = [];

    public List<Source> Sources { get; } = [];

    /// <summary>The plan for the first file.</summary>
    public ColumnPlan Plan { get; private set; } = new(Features: null);

    public long FirstRow { get; private set; }

    /// <summary>The rows that were read.</summary>
    public int Rows { get; private set; }

    /// <summary>The rows of all parts.</summary>
    public long TotalRows { get; private set; }

    public int? FirstIndex { get; private set; }

    public void Open(IReadOnlyList<string> paths, ReadOptions options, CancellationToken cancellation)
    {
        foreach (string path in paths)
            Sources.Add(Formats.Open(path, options, cancellation));
        FirstIndex = SvmlightSource.Agree(Sources, options);
        Plan = ColumnPlan.Choose(Sources[0], options);
    }

    public Table Read(int part, int parts)
    {
        long[] counts = new long[Sources.Count];
        long end = Source.All;
        if (parts > 1)
        {
            for (int i = 0; i < counts.Length; i++)
                TotalRows += counts[i] = Sources[i].CountRows();
            FirstRow = Cut(part);
            end = Cut(part + 1);
        }

        Table? whole = null;
        long before = 0;
        for (int i = 0; i < counts.Length; before += counts[i++])
        {
            var source = Sources[i];
            var plan = i == 0 ? Plan : Plan.For(source, Sources[0]);
            long first = Math.Clamp(FirstRow - before, 0, counts[i]);
            var table = source.Read(plan, first, parts > 1 ? Math.Clamp(end - before, 0, counts[i]) : end);
            if (table.Features.Mapping is { } mapping)
                mappings.Add(mapping);
            pieces.Add(new(source, plan, first, table.Features.Rows));
            whole = whole is null ? table : Join(whole, table, source.Input.Cancellation);
        }
        Rows = whole!.Features.Rows;
        if (parts == 1)
            TotalRows = Rows;
        return whole;

        // TotalRows * index / parts, without the overflow.
        long Cut(int index) => TotalRows / parts * index + TotalRows % parts * index / parts;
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
        foreach (var source in Sources)
            source.Dispose();
        foreach (var mapping in mappings)
            mapping.Dispose();
    }

    // Even a shard without rows here has a say in the type, so that all parts agree on it.
    private static Table Join(Table top, Table bottom, CancellationToken cancellation)
    {
        Matrix upper = top.Features;
        Matrix lower = bottom.Features;
        bool single = upper.IsSingle && lower.IsSingle;
        bool sparse = upper.IsSparse || lower.IsSparse;
        if (upper.Rows == 0 && lower.IsSingle == single && lower.IsSparse == sparse)
            return bottom;
        if (upper.IsSingle != single || upper.IsSparse != sparse || (upper.IsView && lower.Rows > 0))
            Move(upper, top.Features = new(upper.Columns, single, sparse));
        Move(lower, top.Features);
        top.Weights.AddRange(bottom.Weights);
        for (int row = 0; row < bottom.Truth.Count; row++)
            top.Truth.Add(bottom.Truth[row]);
        return top;

        void Move(Matrix from, Matrix to)
        {
            for (int row = 0; row < from.Rows; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                to.AddRow(from, row);
            }
            from.Dispose();
        }
    }

    private sealed record Piece(Source Source, ColumnPlan Plan, long First, int Rows);
}
