namespace HybridCluster.Cli;

/// <summary>Passes a fit's iterations to the progress bar, and keeps them for the report.</summary>
internal sealed class FitProgress(ProgressBar? bar, List<IterationStatistics>? history, long rows)
    : IProgress<IterationStatistics>
{
    public void Report(IterationStatistics value)
    {
        history?.Add(value);
        bar?.Show(value, rows);
    }
}
