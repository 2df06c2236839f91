using nietras.SeparatedValues;

namespace HybridCluster.IO;

/// <summary>A table of cells.</summary>
internal abstract class CellSource(Input input) : Source(input)
{
    public virtual void SettleHeader(long? rows) { }
}

/// <summary>Comma-separated text.</summary>
internal sealed class CsvSource : CellSource
{
    private readonly List<string[]> rows = [];
    private readonly int skipped;

    public CsvSource(Input input, ReadOptions options) : base(input)
    {
        using var reader = new SepReaderOptions(new Sep(options.Separator ?? ',')) { HasHeader = false, Unescape = true }.From(TextEncoding.Detect(input, options.Encoding).Open(input));
        foreach (var row in reader)
            rows.Add(row[..].ToStringsArray());
        Width = rows[0].Length;
        Kinds = Array.ConvertAll(rows[^1], cell => Numbers.TryParse(cell, '.', out _) || Numbers.TryParseSpecial(cell, out _) ? ColumnKind.Number : ColumnKind.Text);
        if (options.Header ?? !Numbers.TryParse(rows[0][Math.Max(Array.IndexOf(Kinds, ColumnKind.Number), 0)], '.', out _))
        {
            (Names, skipped) = (rows[0], 1);
            rows.RemoveAt(0);
        }
    }

    public override long CountRows() => rows.Count;

    public override string DescribeRow(long row) => $"line {row + skipped + 1}";

    public override IEnumerable<object?[]> Cells() => rows;

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        var table = new Table(new(plan.Count(this), isSingle: false, isSparse: false));
        for (int row = (int)first; row < Math.Min(end, rows.Count); row++)
        {
            long start = table.Features.AddRows(1);
            for (int i = 0; i < table.Features.Columns; i++)
                table.Features[start + i] = Number(row, plan[i]);
            if (plan.Weights >= 0)
                table.Weights.Add(Number(row, plan.Weights));
            if (plan.Truth >= 0)
                table.Truth.Add(rows[row][plan.Truth]);
        }
        return table;
    }

    private double Number(int row, int column) => Numbers.TryParse(rows[row][column], '.', out double value) || Numbers.TryParseSpecial(rows[row][column], out value)
        ? value : throw Input.Refuse(row + skipped + 1, $"{DescribeColumn(column)} is not a number.");
}
