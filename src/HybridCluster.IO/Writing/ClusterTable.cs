using System.IO.Compression;
using System.Text;

namespace HybridCluster.IO;

/// <summary>Writes the input again with a column of clusters.</summary>
internal static class ClusterTable
{
    /// <summary>Refuses, before the work starts, a name that promises a format which is not written.</summary>
    public static void CheckPath(string path)
    {
        if (NamesOtherFormat(path, ".parquet", ".xlsx"))
        {
            throw new InvalidInputException(
                $"Cannot write {path}: the table with clusters is written as text, as Parquet or as a workbook. "
                    + "End its name in .csv, .tsv, .csv.gz, .parquet or .xlsx."
            );
        }
    }

    /// <summary>Whether a name promises a format that is neither delimited text nor one of those given.</summary>
    public static bool NamesOtherFormat(string path, params ReadOnlySpan<string> written)
    {
        const string Others = " .npy .npz .mtx .fvecs .parquet .xlsx .xls .ods .json .svm .libsvm .svmlight .zip ";
        string extension = Formats.Extension(path);
        return !written.Contains(extension) && Others.Contains($" {extension} ", StringComparison.Ordinal);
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
    /// <param name="output">The file, whose extension chooses Parquet, a workbook or gzip.</param>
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
        string name = FreeName(sources[0].Fields);
        List<string> notices = [];
        if (name != "cluster")
            notices.Add($"The input has a column \"cluster\" already, so the new one is \"{name}\".");
        var told = input.Shards.Notices();

        using var gzip = Formats.IsGzip(output.Path)
            ? new GZipStream(output.Stream, CompressionLevel.Optimal, leaveOpen: true)
            : null;
        var stream = gzip ?? output.Stream;
        string extension = Formats.Extension(output.Path);
        if (extension == ".xlsx")
            WorkbookWriter.Write(stream, Rows(sources, name, labels));
        else if (extension == ".parquet")
            WriteParquet(stream, sources, name, labels, notices);
        else
            WriteText(stream, sources, name, labels, output.Path, notices);

        notices.AddRange(input.Shards.Notices().Except(told).Select(notice => notice.Message));
        return notices.Count > 0 ? string.Join(' ', notices) : null;
    }

    private static void WriteText(
        Stream stream,
        List<Source> sources,
        string name,
        int[] labels,
        string path,
        List<string> notices
    )
    {
        bool wantsTabs = Formats.Extension(path) == ".tsv";
        var csv = sources is [CsvSource only] && (!wantsTabs || only.Separator == '\t') ? only : null;
        stream.Write(csv?.Encoding.Mark);
        var encoding = csv?.Encoding.Encoding ?? new UTF8Encoding(false);
        using var writer = new CsvWriter(new StreamWriter(stream, encoding, 1 << 16, leaveOpen: true));
        if (csv is not null)
            writer.Extend(csv, name, labels);
        else
            writer.Write(Rows(sources, name, labels), wantsTabs ? '\t' : ',');
        if (writer.Guarded > 0)
        {
            string cells = Wording.Count(writer.Guarded, "cell");
            notices.Add($"In {path}, {cells} of text that a spreadsheet would run as a formula got a ' in front.");
        }
    }

    private static void WriteParquet(
        Stream stream,
        List<Source> sources,
        string name,
        int[] labels,
        List<string> notices
    )
    {
        // Arrow asks its stream for the position, which a pipe does not have.
        var target = stream.CanSeek ? stream : new MemoryStream();
        try
        {
            if (ParquetCopy.Files(sources) is { } files)
            {
                var leftOut = ParquetCopy.Write(target, files, name, labels);
                if (leftOut.Count > 0)
                    notices.Add($"The output lacks {Wording.List(leftOut)}, which cannot be read.");
            }
            else
            {
                if (sources.Exists(source => source is ParquetSource))
                    notices.Add("The files differ in their types, so the output has plain columns that hold them all.");
                ParquetWriter.Write(target, Rows(sources, name, labels));
            }
        }
        catch (ParquetSharp.ParquetException failure)
        {
            throw new IOException($"The Parquet file cannot be written: {failure.Message.Split('\n')[0]}", failure);
        }
        if (target != stream)
            ((MemoryStream)target).WriteTo(stream);
    }

    private static bool IsSparse(List<Source> sources) => sources.Exists(source => source.IsSparse);

    private static string FreeName(Field[] fields)
    {
        HashSet<string> taken = [.. fields.Select(field => ColumnNames.Key(field.Name).Split('.')[0])];
        string name = "cluster";
        for (int number = 2; taken.Contains(ColumnNames.Key(name)); number++)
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
