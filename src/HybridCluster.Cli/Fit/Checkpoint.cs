namespace HybridCluster.Cli;

/// <summary>
/// The file in which the library keeps a fit's progress. The tool checks it beforehand, and deletes it once the results
/// are safe.
/// </summary>
internal static class Checkpoint
{
    public static readonly Flag Path = new(
        "--checkpoint",
        "FILE",
        "Keep the fit's progress here. If it is stopped, the same command goes on from there, to the same result."
    );
    public static readonly Flag Every = new(
        "--checkpoint-every",
        "SECONDS",
        "The least time between two writes of the checkpoint (default 60). Ctrl-C writes it too."
    );

    private const double MostSeconds = 1e9;

    public static KMeansOptions AddTo(KMeansOptions options, Arguments arguments)
    {
        if (!arguments.Has(Path))
            arguments.Forbid($"needs {Path.Name} FILE.", Every);
        double seconds = arguments.Number(Every) ?? options.CheckpointInterval.TotalSeconds;
        if (seconds is < 0 or > MostSeconds)
            throw arguments.Refuse(Every, "a number of seconds from 0 to 1e9");
        return options with { Checkpoint = arguments.Text(Path), CheckpointInterval = TimeSpan.FromSeconds(seconds) };
    }

    /// <summary>Refuses a file that is an input, an output, or no ordinary file.</summary>
    public static void Check(Arguments arguments, string?[] inputs, Outputs outputs)
    {
        if (arguments.Text(Path) is not { } path)
            return;
        using var file = OutputFile.Create(path, inputs, outputs.Files);
        if (file.IsStandardOutput || FileIdentity.Of(path).IsStream)
            throw arguments.Refuse(Path, "an ordinary file, which can be read again");
    }

    public static void Delete(Arguments arguments)
    {
        if (arguments.Text(Path) is { } path)
            File.Delete(FileIdentity.Of(path).Path);
    }
}
