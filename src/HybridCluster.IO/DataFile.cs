namespace HybridCluster.IO;

/// <summary>Reads data sets and labels from files of every <see cref="FileFormat"/>, plain or gzipped.</summary>
public static class DataFile
{
    /// <summary>Reads a file.</summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="options">What to take from it; null takes every column of numbers.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InvalidInputException">
    /// The file is absent, damaged or ambiguous, or does not fit the options.
    /// </exception>
    public static LoadedData Read(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Read(new[] { path }, options, cancellation);

    /// <summary>Reads files that have the same columns as one table.</summary>
    /// <param name="shards">The files, in the order of their rows.</param>
    /// <param name="options">What to take from them; null takes every column of numbers.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InvalidInputException">
    /// A file is absent, damaged or ambiguous, or does not fit the options or the others.
    /// </exception>
    public static LoadedData Read(
        IReadOnlyList<string> shards,
        ReadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(shards);
        options ??= new();
        Check(options);
        if (shards.Count == 0)
            throw new InvalidInputException("No file is named. Give at least one.");
        var table = new Shards();
        try
        {
            table.Open(shards, options, cancellation);
            return Loader.Load(table, options, cancellation);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    /// <summary>Reads one label for each row: integers or names, with or without a header, in any format.</summary>
    /// <param name="path">
    /// The file, or <c>-</c> for standard input. It has one column, or one named cluster, label or class.
    /// </param>
    /// <param name="rows">
    /// The number of labels that there must be, if known. It also settles whether the first line is a header.
    /// </param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InvalidInputException">
    /// The file is absent or damaged, or has another number of labels.
    /// </exception>
    public static LabelSet ReadLabels(string path, long? rows = null, CancellationToken cancellation = default)
    {
        var labels = ColumnFile.ReadLabels(path, rows, cancellation);
        return labels.ToSet(0, labels.Count);
    }

    private static void Check(ReadOptions options)
    {
        string? fault = options switch
        {
            _ when options.Part < 0 || options.Part >= options.Parts =>
                $"There is no part {options.Part} of {options.Parts}: parts are counted from 0.",
            { Missing: < MissingValues.Error or > MissingValues.Mean } =>
                "ReadOptions.Missing must be error, drop or mean.",
            { Missing: MissingValues.Mean, Parts: > 1, TrainingMeans.IsEmpty: true } =>
                "ReadOptions.Missing = MissingValues.Mean needs all rows in one process. "
                    + "Use ReadOptions.Missing = MissingValues.Drop, or fill the values in first.",
            _ when !Array.TrueForAll(options.TrainingMeans.ToArray(), double.IsFinite) =>
                "The training means must all be finite numbers.",
            { DecimalMark: not (null or '.' or ',') } => "ReadOptions.DecimalMark must be a point or a comma.",
            { Separator: not (null or '\t' or (>= ' ' and <= '~' and not ('"' or '#'))) } =>
                "ReadOptions.Separator must be a tab or a printable ASCII character other than a quote or #.",
            { Width: < 1 } => $"The width is {options.Width}, but at least 1 column is needed.",
            { FirstIndex: not (null or 0 or 1) } => "ReadOptions.FirstIndex must be 0 or 1.",
            _ => null,
        };
        if (fault is not null)
            throw new InvalidInputException(fault);
    }
}
