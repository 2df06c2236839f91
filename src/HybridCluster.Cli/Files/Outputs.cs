namespace HybridCluster.Cli;

/// <summary>
/// The files that a command was asked to write. All are checked before the work starts, and none is replaced until all
/// are whole.
/// </summary>
internal sealed class Outputs : IDisposable
{
    public static readonly Flag Labels = new(
        "--labels",
        "FILE",
        "Each input row's cluster, from 0, one a line; -1 for a row left out."
    );
    public static readonly Flag Table = new(
        "--output",
        "FILE",
        "The input with a cluster column added, as .csv, .tsv, .csv.gz, .parquet or .xlsx."
    );

    private readonly Arguments arguments;
    private readonly List<Flag> flags = [];
    private readonly List<OutputFile> files = [];

    /// <param name="arguments">The command line.</param>
    /// <param name="inputs">The files that the command reads.</param>
    /// <param name="numberFiles">The options whose files <see cref="NumberFile"/> writes.</param>
    /// <param name="others">The command's other options that name an output.</param>
    public Outputs(Arguments arguments, string?[] inputs, Flag[] numberFiles, params Flag[] others)
    {
        this.arguments = arguments;
        foreach (var flag in (Flag[])[.. numberFiles, .. others])
        {
            if (arguments.Text(flag) is not { } path)
                continue;
            if (Array.IndexOf(numberFiles, flag) >= 0)
                NumberFile.CheckPath(path);
            else if (flag == Table)
                ClusterTable.CheckPath(path);
            var file = OutputFile.Create(path, inputs, files);
            if (file.IsStandardOutput && (TakesStandardOutput || arguments.Has(CommonFlags.Json)))
                throw new InvalidInputException(
                    $"{flag.Name} and another result would both go to standard output. Give {flag.Name} a file's name."
                );
            flags.Add(flag);
            files.Add(file);
        }
    }

    public IReadOnlyList<OutputFile> Files => files;

    private bool TakesStandardOutput => files.Exists(file => file.IsStandardOutput);

    /// <summary>Null if the option was not given.</summary>
    public OutputFile? this[Flag flag] => flags.Contains(flag) ? files[flags.IndexOf(flag)] : null;

    /// <summary>Refuses, once the data are read, a table that its format cannot hold.</summary>
    public void CheckTable(LoadedData loaded)
    {
        if (this[Table] is { } table)
            ClusterTable.Check(loaded, table.Path);
    }

    /// <summary>
    /// Writes <see cref="Labels"/> and <see cref="Table"/> from one label for each row that was kept.
    /// </summary>
    public void WriteLabels(LoadedData loaded, int[] labels)
    {
        if (this[Labels] is null && this[Table] is null)
            return;
        int[] spread = loaded.SpreadLabels(labels);
        if (this[Labels] is { } list)
            NumberFile.Write(list, spread, arguments.Cancellation);
        if (this[Table] is { } table && ClusterTable.Write(loaded, spread, table) is { } notice)
            Terminal.Notice(notice);
    }

    public void Commit()
    {
        arguments.Cancellation.ThrowIfCancellationRequested();
        OutputFile.CommitAll(files);
    }

    /// <summary>
    /// Prints the command's summary, which gives way to standard error if a file takes standard output.
    /// </summary>
    public int Print(string summary) => Terminal.Print(summary, toError: TakesStandardOutput);

    public void Dispose() => files.ForEach(file => file.Dispose());
}
