using System.Runtime.CompilerServices;
using ParquetSharp;

namespace HybridCluster.IO;

/// <summary>A Parquet table. A list of numbers, or a vector of Spark ML, has one column for each place.</summary>
internal sealed class ParquetSource : Source
{
    // Dense rows are filled by a few fields at a time, so that their part of a row shares cache lines and few pages of
    // the file are open at once.
    private const int FieldsAtOnce = 16;

    private readonly ParquetFields layout;

    private ParquetSource(Input input)
        : base(input)
    {
        File = new(input);
        layout = new(File);
        SetFields(layout.Fields, hasNames: true);
    }

    public ParquetFile File { get; }

    public override bool NestsFields => true;

    public override bool IsSparse => layout.Sparse.Count > 0;

    public override bool IsEmpty => CountRows() == 0;

    public static Source Open(Input input) => input.Guard("Parquet file", () => new ParquetSource(input));

    public override long CountRows()
    {
        long rows = 0;
        foreach (int inGroup in File.GroupRows)
            rows += inGroup;
        return rows;
    }

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        int[] targets = plan.Targets(this);
        List<int> used = [];
        for (int field = 0; field < Fields.Length; field++)
        {
            if (targets.AsSpan(FirstColumnOf(field), Fields[field].Columns).ContainsAnyExcept(-1))
                used.Add(field);
        }
        used.ForEach(CheckNumeric);
        bool isSingle = used.TrueForAll(field => layout.Leaves[field][^1].Type.FitsSingle);
        var table = new Table(new(plan.Count(this), isSingle, isSparse: used.Exists(layout.Sparse.Contains)));

        long before = 0;
        for (int group = 0; group < File.GroupRows.Length; group++)
        {
            int rows = File.GroupRows[group];
            var run = new Run(
                group,
                before,
                (int)Math.Clamp(first - before, 0, rows),
                (int)Math.Clamp(end - before, 0, rows)
            );
            before += rows;
            if (run.From == run.To)
                continue;
            if (table.Features.IsSparse)
                AddSparseRows(table.Features, run, used, targets);
            else
                AddDenseRows(table.Features, run, used, targets);
            if (plan.Weights >= 0)
                AddWeights(table.Weights, run, plan.Weights);
            if (plan.Truth >= 0)
                AddLabels(table.Truth, run, plan.Truth);
        }
        return table;
    }

    /// <summary>A field that cannot be read is blank from there to the end of its row group, with a notice.</summary>
    public override IEnumerable<object?[]> Cells()
    {
        for (int group = 0; group < File.GroupRows.Length; group++)
        {
            using var readers = new Readers(this, group, [.. Enumerable.Range(0, Fields.Length)]);
            bool[] failed = new bool[Fields.Length];
            for (int row = 0; row < File.GroupRows[group]; row++)
            {
                object?[] cells = new object?[Width];
                for (int field = 0; field < Fields.Length; field++)
                {
                    try
                    {
                        if (!failed[field])
                            ReadCells(readers[field], cells.AsSpan(FirstColumnOf(field), Fields[field].Columns));
                    }
                    catch (InvalidInputException)
                    {
                        failed[field] = true;
                        Note($"the column {Wording.Quote(Fields[field].Name)} cannot be read, and is written blank.");
                    }
                }
                yield return cells;
            }
        }
    }

    public override void Dispose()
    {
        File.Dispose();
        base.Dispose();
    }

    /// <summary>A list that does not fit its field's columns is joined into the first of them.</summary>
    private static void ReadCells(ParquetFieldReader reader, Span<object?> cells)
    {
        if (reader.IsVector)
        {
            reader.ReadNumbers();
            for (int place = 0; place < Math.Min(reader.Length, cells.Length); place++)
                cells[place] = reader.Stored <= cells.Length ? reader.At(place) : null;
            return;
        }
        var values = reader.ReadValues();
        if (values.Count == cells.Length)
            values.CopyTo(cells);
        else
            cells[0] = string.Join(' ', values.ConvertAll(Wording.Cell));
    }

    private void CheckNumeric(int field)
    {
        var leaf = layout.Leaves[field][^1];
        bool isNumeric = leaf.Type.Kind is ColumnKind.Number or ColumnKind.Empty && leaf.Shape != LeafShape.Nested;
        if (!isNumeric && leaf is not { Type.Physical: PhysicalType.Boolean, Shape: LeafShape.One })
            throw Input.Refuse($"{DescribeColumn(FirstColumnOf(field))} does not hold plain numbers. Leave it out.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDenseRows(Matrix features, Run run, List<int> used, int[] targets)
    {
        long start = features.AddRows(run.To - run.From);
        for (int next = 0; next < used.Count; next += FieldsAtOnce)
        {
            var fields = used.GetRange(next, Math.Min(FieldsAtOnce, used.Count - next));
            using var readers = new Readers(this, run.Group, fields);
            for (int row = 0; row < run.To; row++)
            {
                long position = start + (long)(row - run.From) * features.Columns;
                for (int i = 0; i < fields.Count; i++)
                {
                    var reader = ReadRow(readers[i], fields[i], run, row);
                    var places =
                        row < run.From ? [] : targets.AsSpan(FirstColumnOf(fields[i]), Fields[fields[i]].Columns);
                    for (int place = 0; place < places.Length; place++)
                    {
                        if (places[place] >= 0)
                            features[position + places[place]] = reader.At(place);
                    }
                }
            }
            if (run.To == File.GroupRows[run.Group])
                readers.ExpectEnd();
        }
    }

    private void AddSparseRows(Matrix features, Run run, List<int> used, int[] targets)
    {
        using var readers = new Readers(this, run.Group, used);
        for (int row = 0; row < run.To; row++)
        {
            for (int i = 0; i < used.Count; i++)
            {
                var reader = ReadRow(readers[i], used[i], run, row);
                if (row >= run.From)
                    AddEntries(features, reader, targets.AsSpan(FirstColumnOf(used[i]), Fields[used[i]].Columns));
            }
            if (row >= run.From)
                features.EndRow();
        }
    }

    private static void AddEntries(Matrix features, ParquetFieldReader reader, ReadOnlySpan<int> targets)
    {
        bool isMissing = reader.Length == 0;
        for (int entry = 0; entry < (isMissing ? targets.Length : reader.Stored); entry++)
        {
            int target = targets[isMissing ? entry : reader.Place(entry)];
            double value = isMissing ? double.NaN : reader.Number(entry);
            if (target >= 0 && value != 0)
                features.AddEntry(target, value);
        }
    }

    private void AddWeights(List<double> weights, Run run, int column)
    {
        int field = FieldOf(column);
        CheckNumeric(field);
        using var readers = new Readers(this, run.Group, [field]);
        for (int row = 0; row < run.To; row++)
        {
            var reader = ReadRow(readers[0], field, run, row);
            if (row >= run.From)
                weights.Add(reader.At(column - FirstColumnOf(field)));
        }
    }

    private void AddLabels(LabelList labels, Run run, int column)
    {
        int field = FieldOf(column);
        using var readers = new Readers(this, run.Group, [field]);
        for (int row = 0; row < run.To; row++)
        {
            object?[] cells = new object?[Fields[field].Columns];
            ReadCells(readers[0], cells);
            if (row >= run.From)
                labels.Add(Wording.Cell(cells[column - FirstColumnOf(field)]));
        }
    }

    /// <summary>Reads a field's next row as numbers, which must be none or as many as its columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ParquetFieldReader ReadRow(ParquetFieldReader reader, int field, Run run, int row)
    {
        reader.ReadNumbers();
        bool fits = reader.Length == Fields[field].Columns || reader.Length == 0;
        return fits ? reader : throw Ragged(Fields[field], reader.Length, run.RowsBefore + row);
    }

    private InvalidInputException Ragged(Field field, int length, long row) =>
        Input.Refuse(
            $"the list {Wording.Quote(field.Name)} has {Wording.Count(length, "value")} in row {row + 1}, but "
                + $"{field.Columns} in the first. Make them equal, or leave it out with ReadOptions.Ignore."
        );

    /// <summary>
    /// The rows of a row group that are wanted: from <paramref name="From"/> up to <paramref name="To"/>.
    /// </summary>
    private sealed record Run(int Group, long RowsBefore, int From, int To);

    /// <summary>The readers of some fields in one row group, each opened when it is first needed.</summary>
    private sealed class Readers(ParquetSource source, int group, List<int> fields) : IDisposable
    {
        private readonly ParquetFieldReader?[] readers = new ParquetFieldReader?[fields.Count];

        public ParquetFieldReader this[int index] => readers[index] ?? Open(index);

        public void ExpectEnd() => Array.ForEach(readers, reader => reader?.ExpectEnd());

        public void Dispose() => Array.ForEach(readers, reader => reader?.Dispose());

        private ParquetFieldReader Open(int index)
        {
            int field = fields[index];
            var reader = new ParquetFieldReader(
                source.File,
                group,
                source.layout.Leaves[field],
                source.Fields[field].Columns
            );
            readers[index] = reader;
            return reader;
        }
    }
}
