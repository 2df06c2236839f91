namespace HybridCluster.IO;

/// <summary>Files with one label or weight for each row of some data.</summary>
internal static class ColumnFile
{
    private static readonly string[] LabelNames = ["CLUSTER", "LABEL", "LABELS", "CLASS", "TARGET", "TRUTH"];
    private static readonly string[] WeightNames = ["WEIGHT", "WEIGHTS"];

    // The newest of cluster, cluster_2 and so on stands last.
    private static readonly char[] Numbering = [.. "_0123456789"];

    public static LabelList ReadLabels(string path, long? rows, CancellationToken cancellation)
    {
        using var source = Open(path, rows, "label", cancellation);
        return source
            .Read(new([], Truth: source.HasOwnLabels ? ColumnPlan.OwnLabels : Pick(source, LabelNames)), 0, Source.All)
            .Truth;
    }

    public static List<double> ReadNumbers(
        string path,
        long rows,
        long first,
        int count,
        CancellationToken cancellation
    )
    {
        using var source = Open(path, rows, "weight", cancellation);
        return source.Read(new([], Weights: Pick(source, WeightNames)), first, first + count).Weights;
    }

    private static Source Open(string path, long? rows, string noun, CancellationToken cancellation)
    {
        var source = Formats.Open(path, new(), cancellation);
        try
        {
            if (source is SvmlightSource)
                SvmlightSource.Agree([source], new());

            // Names such as "class 1" have spaces in them.
            if (source is CsvSource { Separator: ' ', Kinds: [ColumnKind.Text, ..], Names: null })
                source = new CsvSource(source.Input, new() { Separator = '\t' });
            (source as CellSource)?.SettleHeader(rows);
            long count = source.CountRows();
            string hint =
                count == rows + 1 && source is CellSource { Names: null }
                    ? " If the first is a header, such as the 0 that pandas writes, delete it or make it a word."
                    : "";
            return count > 0 && count == (rows ?? count)
                ? source
                : throw source.Input.Refuse(
                    $"it has {Wording.Count(count, noun)}{(rows is null ? "" : $", but the data have {Wording.Count(rows.Value, "row")}")}. Give one for each row.{hint}"
                );
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    private static int Pick(Source source, string[] usualNames)
    {
        if (source.Width == 1)
            return 0;
        if (source.Kinds is [ColumnKind.RowNumber, _])
            return 1;
        foreach (string usual in usualNames)
        {
            if (
                Array.FindLastIndex(source.Names ?? [], name => ColumnPlan.Key(name).TrimEnd(Numbering) == usual)
                is >= 0
                    and var column
            )
                return column;
        }
        throw source.Input.Refuse(
            $"it has {source.Width} columns. Give a file with one column, or name the right one \"{usualNames[0].ToLowerInvariant()}\"."
        );
    }
}
