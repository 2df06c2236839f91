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
        int column = source.HasOwnLabels ? ColumnPlan.OwnLabels : Pick(source, LabelNames);
        return source.Read(new([], Truth: column), 0, Source.All).Truth;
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
            if (source is CsvSource { Separator: ' ', Fields: [{ Kind: ColumnKind.Text }, ..], Names: null })
                source = new CsvSource(source.Input, new() { Separator = '\t' });
            (source as InferredSource)?.SettleHeader(rows);
            long count = source.CountRows();
            return count > 0 && count == (rows ?? count) ? source : throw Miscounted(source, count, rows, noun);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    private static InvalidInputException Miscounted(Source source, long count, long? rows, string noun)
    {
        string wanted = rows is null ? "" : $", but the data have {Wording.Count(rows.Value, "row")}";
        bool mayHaveHeader = count == rows + 1 && source is InferredSource { Names: null };
        string hint = mayHaveHeader
            ? " If the first is a header, such as the 0 that pandas writes, delete it or make it a word."
            : "";
        return source.Input.Refuse($"it has {Wording.Count(count, noun)}{wanted}. Give one for each row.{hint}");
    }

    private static int Pick(Source source, string[] usualNames)
    {
        if (source.Width == 1)
            return 0;
        if (source is { Width: 2, Fields: [{ Kind: ColumnKind.Identifier }, _] })
            return 1;
        foreach (string usual in usualNames)
        {
            int column = Array.FindLastIndex(source.Names ?? [], name =>
                ColumnNames.Key(name).TrimEnd(Numbering) == usual
            );
            if (column >= 0)
                return column;
        }
        throw source.Input.Refuse(
            $"it has {source.Width} columns. Give a file with one column, or name the right one "
                + $"\"{usualNames[0].ToLowerInvariant()}\"."
        );
    }
}
