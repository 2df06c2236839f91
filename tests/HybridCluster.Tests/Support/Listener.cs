namespace HybridCluster.Tests;

/// <summary>Progress that is heard at once, on the calling thread.</summary>
internal sealed class Listener(Action<IterationStatistics>? heard = null) : IProgress<IterationStatistics>
{
    public List<IterationStatistics> History { get; } = [];

    public void Report(IterationStatistics value)
    {
        History.Add(value);
        heard?.Invoke(value);
    }
}
