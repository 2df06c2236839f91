using HybridCluster.Distances;

namespace HybridCluster.Cli;

/// <summary>
/// An audit with the tight bound, as audit and fit run it: with a time limit, a progress bar and Ctrl-C.
/// </summary>
internal static class TightBoundRun
{
    public static readonly Flag Seconds = new(
        "--bound-seconds",
        "X",
        "The most time for the tight bound. When it is up, or on Ctrl-C, the bound is weaker but still holds."
    );

    private const double MostSeconds = 1e9;

    public static TimeSpan? ReadTimeLimit(Arguments arguments)
    {
        if (arguments.Number(Seconds) is not { } seconds)
            return null;
        if (seconds < 0)
            throw arguments.Refuse(Seconds, "0 or more");
        return TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds));
    }

    public static AuditReport Run(
        LoadedData loaded,
        int[] labels,
        AuditOptions options,
        Preprocessing? known,
        CancellationToken cancellation
    )
    {
        using var bar = ProgressBar.Open();
        var watched = options with
        {
            Bound = BoundMethod.Tight,
            BoundProgress = bar is null ? null : new Progress(bar),
        };
        return Interrupt.EndsOnly(
            step => loaded.Locating(() => Audit.Run(loaded.Data, labels, watched, known, step)),
            cancellation
        );
    }

    private sealed class Progress(ProgressBar bar) : IProgress<double>
    {
        public void Report(double value) => bar.Show(value, "proving a bound; Ctrl-C settles for a weaker one");
    }
}
