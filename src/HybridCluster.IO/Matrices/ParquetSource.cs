using Parquet;
using Parquet.Schema;

namespace HybridCluster.IO;

/// <summary>A Parquet table. A list column of embeddings counts as one column for each place in the list.</summary>
internal sealed class ParquetSource : Source
{
    private readonly ParquetReader reader;
    private readonly List<Leaf> leaves = [];

    public ParquetSource(Input input)
        : base(input)
    {
        reader = Await(() =>
            ParquetReader.CreateAsync(
                input.Rewind(),
                new() { UseDateOnlyTypeForDates = true },
                leaveStreamOpen: true,
                input.Cancellation
            )
        );
        var fields = input.Guard("Parquet file", CheckedFields);
        List<string> names = [];
        List<ColumnKind> kinds = [];
        string pandas = reader.Metadata?.KeyValueMetadata?.Find(pair => pair.Key == "pandas")?.Value?.Replace(" ", "")
            ?? "";
        foreach (var field in fields)
        {
            bool list = field.MaxRepetitionLevel > 0;
            string name = list ? field.Path[0] : string.Join('.', field.Path.ToList());
            bool index =
                name.StartsWith("__index_level_", StringComparison.Ordinal)
                || pandas.Contains($"\"index_columns\":[\"{name}\"]", StringComparison.Ordinal);
            var kind = KindOf(field) is var own && index && own == ColumnKind.Number ? ColumnKind.RowNumber : own;
            int length = list && kind == ColumnKind.Number ? ListLength(field) : 0;
            leaves.Add(new(field, name, names.Count, Math.Max(length, 1)));
            for (int place = 0; place < Math.Max(length, 1); place++)
            {
                names.Add(length > 0 ? $"{name}[{place + 1}]" : name);
                kinds.Add(list && length == 0 && kind == ColumnKind.Number ? ColumnKind.Empty : kind);
            }
        }
        Names = [.. names];
        Kinds = [.. kinds];
        Width = names.Count;
    }

    public override long CountRows() => reader.RowGroups.Sum(group => group.RowCount);

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        int[] targets = plan.Targets(this);
        bool Used(Leaf leaf) => targets.AsSpan(leaf.First, leaf.Length).ContainsAnyExcept(-1);
        var used = leaves.FindAll(Used);
        var table = new Table(
            new(plan.Count(this), used.TrueForAll(leaf => leaf.Field.ClrType == typeof(float)), isSparse: false)
        );
        long before = 0;
        foreach (var group in reader.RowGroups)
        {
            int from = (int)Math.Clamp(first - before, 0, group.RowCount);
            int to = (int)Math.Clamp(end - before, 0, group.RowCount);
            long start = -1;
            foreach (var leaf in from < to ? used : [])
            {
                using var values = Numeric(group, leaf, before);
                start = start < 0 ? table.Features.AddRows(to - from) : start;
                Scatter(values, from, to, targets.AsSpan(leaf.First, leaf.Length), table.Features, start);
            }
            if (plan.Weights >= 0 && from < to)
            {
                var leaf = LeafOf(plan.Weights);
                using var values = Numeric(group, leaf, before);
                for (int row = from; row < to; row++)
                    table.Weights.Add(values.At(row, plan.Weights - leaf.First));
            }
            if (plan.Truth >= 0 && from < to)
            {
                var leaf = LeafOf(plan.Truth);
                foreach (object?[] cells in Boxed(group, leaf).AsSpan(from..to))
                    table.Truth.Add(Wording.Cell(cells[plan.Truth - leaf.First]));
            }
            before += group.RowCount;
        }
        return table;
    }

    public override IEnumerable<object?[]> Cells()
    {
        foreach (var group in reader.RowGroups)
        {
            var columns = leaves.ConvertAll(leaf => Boxed(group, leaf));
            for (int row = 0; row < group.RowCount; row++)
                yield return [.. columns.SelectMany(column => column[row])];
        }
    }

    private static void Scatter(Matrix values, int from, int to, ReadOnlySpan<int> targets, Matrix features, long start)
    {
        for (int row = from; row < to; row++, start += features.Columns)
        {
            for (int place = 0; place < targets.Length; place++)
            {
                if (targets[place] >= 0)
                    features[start + targets[place]] = values[(long)row * targets.Length + place];
            }
        }
    }

    private static ColumnKind KindOf(DataField field) =>
        field is DateTimeDataField
        || field.SchemaElement?.LogicalType is { TIME: not null } or { TIMESTAMP: not null } or { DATE: not null }
        || field.ClrType == typeof(DateTime)
            ? ColumnKind.Date
        : Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal && field.MaxRepetitionLevel <= 1
            ? ColumnKind.Number
        : ColumnKind.Text;

    /// <summary>The fields, once the footer's promises have been held against the file's size.</summary>
    private DataField[] CheckedFields()
    {
        long expanded = 0;
        foreach (var group in reader.RowGroups)
        {
            foreach (var chunk in group.RowGroup.Columns.Select(column => column.MetaData!))
            {
                if (
                    group.RowCount is < 0 or > int.MaxValue
                    || chunk.NumValues < group.RowCount
                    || chunk.TotalCompressedSize > Input.Length
                    || chunk.NumValues > Math.Max(Limits.UnbackedLength, 1000 * Input.Length)
                )
                    throw Input.Refuse(
                        "its footer promises more than the file holds. The file is damaged: copy or save it again."
                    );
                Limits.CheckExpansion(
                    Input.Name,
                    Input.Length,
                    expanded += Math.Clamp(chunk.TotalUncompressedSize, 0, Limits.ExpandedBytes + 1)
                );
            }
        }
        return CountRows() > 0 ? reader.Schema.GetDataFields() : throw Input.Refuse("it has no rows of data.");
    }

    /// <summary>The length of the first list that has items, or 0.</summary>
    private int ListLength(DataField field)
    {
        foreach (var group in reader.RowGroups)
        {
            using var column = Column(group, field);
            for (int start = 0, length; start < column.Levels; start += length)
            {
                length = column.RowLength(start);
                if (length > 1 || column.IsPresent(start))
                    return length <= Limits.TableColumns
                        ? length
                        : throw Input.Refuse(
                            $"the lists in {Wording.Quote(field.Path[0])} have more than {Limits.TableColumns} values, which is the limit."
                        );
            }
        }
        return 0;
    }

    private Leaf LeafOf(int column) => leaves.FindLast(leaf => leaf.First <= column)!;

    /// <summary>
    /// A leaf's values in one row group, with NaN for nulls and for all places of a null or empty list.
    /// </summary>
    private Matrix Numeric(ParquetRowGroupReader group, Leaf leaf, long before)
    {
        using var column = Column(group, leaf.Field);
        if (!column.IsNumeric)
            throw Input.Refuse($"{DescribeColumn(leaf.First)} does not hold numbers. Leave it out.");
        var values = new Matrix(leaf.Length, leaf.Field.ClrType == typeof(float), isSparse: false);
        for (int level = 0, next = 0, length; level < column.Levels; level += length)
        {
            Input.Cancellation.ThrowIfCancellationRequested();
            length = column.RowLength(level);
            if (length != leaf.Length && (length > 1 || column.IsPresent(level)))
                throw Input.Refuse(
                    $"the list {Wording.Quote(leaf.Name)} has {Wording.Count(length, "value")} in row {before + values.Rows + 1}, but {leaf.Length} in the first. Make them equal, or leave it out with ReadOptions.Ignore."
                );
            long start = values.AddRows(1);
            for (int place = 0; place < leaf.Length; place++)
                values[start + place] =
                    place < length && column.IsPresent(level + place) ? column.Number(next++) : double.NaN;
        }
        return values.Rows == group.RowCount ? values : throw Miscounted();
    }

    /// <summary>
    /// A leaf's cells in each row. A list that does not fit the leaf's columns is joined into the first of them.
    /// </summary>
    private object?[][] Boxed(ParquetRowGroupReader group, Leaf leaf)
    {
        using var column = Column(group, leaf.Field);
        List<object?[]> rows = [];
        for (int level = 0, next = 0; level < column.Levels; )
        {
            Input.Cancellation.ThrowIfCancellationRequested();
            object?[] cells = new object?[column.RowLength(level)];
            for (int place = 0; place < cells.Length; place++)
                cells[place] = column.IsPresent(level++) ? column.Boxed(next++) : null;
            rows.Add(
                cells.Length == leaf.Length
                    ? cells
                    : [string.Join(' ', cells.Select(Wording.Cell)), .. new object?[leaf.Length - 1]]
            );
        }
        return rows.Count == group.RowCount ? [.. rows] : throw Miscounted();
    }

    private InvalidInputException Miscounted() =>
        Input.Refuse(
            "a column has another number of rows than the footer says. The file is damaged: copy or save it again."
        );

    private ParquetColumn Column(ParquetRowGroupReader group, DataField field) =>
        Input.Guard("Parquet file", () =>
            new ParquetColumn(
                Await(() => group.ReadRawColumnDataBaseAsync(field, Input.Cancellation).AsTask()),
                field,
                (int)group.GetMetadata(field)!.MetaData!.NumValues
            )
        );

    // On the pool, so that a caller's synchronization context cannot deadlock the wait.
    private T Await<T>(Func<Task<T>> start) =>
        Input.Guard("Parquet file", () => Task.Run(start).GetAwaiter().GetResult());

    /// <summary>
    /// A field of the file, which fills <paramref name="Length"/> columns from <paramref name="First"/>.
    /// </summary>
    private sealed record Leaf(DataField Field, string Name, int First, int Length);
}
