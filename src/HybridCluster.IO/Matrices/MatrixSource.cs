namespace HybridCluster.IO;

/// <summary>A file that holds nothing but a matrix of numbers.</summary>
internal abstract class MatrixSource(Input input) : Source(input)
{
    /// <summary>Files under this size are read, which is quicker than mapping them.</summary>
    public const int SmallestMapped = 1 << 22;

    protected long Height { get; set; }

    public override long CountRows() => Height;

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        var matrix = Load(first, Math.Min(end, Height) - first);
        var table = new Table(
            plan.Features is null ? matrix : new(plan.Features.Length, matrix.IsSingle, matrix.IsSparse)
        );
        if (plan.Features is null)
            return table;
        using (matrix)
        {
            int[] targets = plan.Targets(this);
            for (int row = 0; row < matrix.Rows; row++)
            {
                Input.Cancellation.ThrowIfCancellationRequested();
                table.Features.AddRow(matrix, row, targets);
                if (plan.Weights >= 0)
                    table.Weights.Add(matrix.At(row, plan.Weights));
                if (plan.Truth >= 0)
                    table.Truth.Add(matrix.At(row, plan.Truth));
            }
        }
        return table;
    }

    public override IEnumerable<object?[]> Cells()
    {
        using var matrix = Load(0, Height);
        for (int row = 0; row < matrix.Rows; row++)
        {
            object?[] cells = new object?[Width];
            Array.Fill(cells, 0.0);
            for (long position = matrix.Start(row); position < matrix.End(row); position++)
                cells[matrix.Column(row, position)] = matrix.IsSingle
                    ? (object)(float)matrix[position]
                    : matrix[position];
            yield return cells;
        }
    }

    /// <summary>Takes the shape that a header states.</summary>
    protected void SetShape(long rows, long columns)
    {
        if (columns is < 1 or > Limits.Columns)
            throw Input.Refuse($"it has {columns} columns, but there must be between 1 and {Limits.Columns}.");
        Height = rows;
        Width = (int)columns;
    }

    protected bool ShouldMap(long rows) =>
        Input.CanMap && Input.Length >= SmallestMapped && rows is > 0 and <= Limits.Rows;

    /// <summary>All columns of some rows.</summary>
    protected abstract Matrix Load(long first, long count);
}
