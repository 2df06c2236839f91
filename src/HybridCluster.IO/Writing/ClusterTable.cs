using System.IO.Compression;
using System.Text;

namespace HybridCluster.IO;

/// <summary>Writes the input again with a column of clusters.</summary>
internal static class ClusterTable
{
    /// <summary>Refuses, before the work starts, a name that promises a format which is not written.</summary>
    public static void CheckPath(string path)
    {
        if (
            Formats.Extension(path)
            is ".npy"
                or ".npz"
                or ".mtx"
                or ".fvecs"
                or ".parquet"
                or ".xls"
                or ".ods"
                or ".json"
                or ".svm"
                or ".libsvm"
                or ".svmlight"
                or ".zip"
        )
            throw new InvalidInputException(
                $"Cannot write {path}: the table with clusters is written as text or as a workbook. End its name in .csv, .tsv, .csv.gz or .xlsx."
            );
    }

    /// <summary>Refuses, before the work starts, a table that the format cannot hold.</summary>
    public static void Check(LoadedData input, string path)
    {
        CheckPath(path);
        if (Formats.Extension(path) == ".xlsx")
            WorkbookWriter.CheckSize(
                path,
                input.Shards.TotalRows + 1,
                IsSparse(input.Shards.Sources) ? 2 : input.Shards.Sources[0].Width + 1
            );
    }

    /// <summary>
    /// Writes the table, and leaves it to the caller to commit it. Returns what the user should know about it, if
    /// anything.
    /// </summary>
    /// <param name="input">The input, still open.</param>
    /// <param name="labels">
    /// A label for every row of the input, of all parts: see <see cref="LoadedData.SpreadLabels"/>.
    /// </param>
    /// <param name="output">The file, whose extension chooses a workbook or gzip.</param>
    public static string? Write(LoadedData input, int[] labels, OutputFile output)
    {
        Check(input, output.Path);
        var sources = input.Shards.Sources;
        if (labels.Length != input.Shards.TotalRows)
            throw new InvalidInputException(
                $"There are {labels.Length} labels for {input.Shards.TotalRows} rows of input: give one for each row."
            );
        if (sources.Exists(source => source.Input.HasChanged))
            throw new InvalidInputException(
                $"Cannot write {output.Path}: the input has changed since it was read. Run again."
            );
        string name = FreeName(sources[0].Names ?? []);
        string extension = Formats.Extension(output.Path);
        string? notice =
            name == "cluster" ? null : $"The input has a column \"cluster\" already, so the new one is \"{name}\".";

        using var gzip = output.Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new GZipStream(output.Stream, CompressionLevel.Optimal, leaveOpen: true)
            : null;
        var stream = gzip ?? output.Stream;
        if (extension == ".xlsx")
        {
            WorkbookWriter.Write(stream, Rows(sources, name, labels));
            return notice;
        }
        var csv = sources is [CsvSource only] && (extension != ".tsv" || only.Separator == '\t') ? only : null;
        stream.Write(csv?.Encoding.Mark);
        using var writer = new CsvWriter(
            new StreamWriter(stream, csv?.Encoding.Encoding ?? new UTF8Encoding(false), 1 << 16, leaveOpen: true)
        );
        if (csv is not null)
            writer.Extend(csv, name, labels);
        else
            writer.Write(Rows(sources, name, labels), extension == ".tsv" ? '\t' : ',');
        return writer.Guarded == 0
            ? notice
            : $"{notice} In {output.Path}, {Wording.Count(writer.Guarded, "cell")} of text that a spreadsheet would run as a formula got a ' in front.".TrimStart();
    }

    private static bool IsSparse(List<Source> sources) => sources.Exists(source => source.IsSparse);

    private static string FreeName(string[] names)
    {
        string name = "cluster";
        for (int number = 2; Array.Exists(names, taken => ColumnPlan.Key(taken) == ColumnPlan.Key(name)); number++)
            name = $"cluster_{number}";
        return name;
    }

    /// <summary>
    /// A header and then the rows. Sparse rows would swell to every zero, so their numbers stand for them.
    /// </summary>
    private static IEnumerable<object?[]> Rows(List<Source> sources, string name, int[] labels)
    {
        var first = sources[0];
        if (IsSparse(sources))
        {
            yield return ["row", name];
            for (int row = 0; row < labels.Length; row++)
                yield return [row + 1, labels[row]];
            yield break;
        }
        yield return [.. first.Names ?? Enumerable.Range(1, first.Width).Select(number => $"column_{number}"), name];
        int next = 0;
        foreach (var source in sources)
        {
            var order = new ColumnPlan(Features: null).For(source, first);
            foreach (object?[] cells in source.Cells())
            {
                object?[] row = new object?[cells.Length + 1];
                for (int column = 0; column < cells.Length; column++)
                    row[column] = cells[order[column]];
                row[^1] = labels[next++];
                yield return row;
            }
        }
    }
}
