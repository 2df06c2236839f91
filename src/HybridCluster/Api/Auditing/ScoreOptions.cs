namespace HybridCluster;

/// <summary>How rows are measured for a score. Give the metric and scaling that the clustering was made with.</summary>
public sealed record ScoreOptions
{
    /// <summary>The distance. The default is the Euclidean one.</summary>
    public Metric Metric { get; init; } = Metric.Euclidean;

    /// <summary>How the data are scaled first. The default is not at all.</summary>
    public Scaling Scaling { get; init; }

    /// <summary>
    /// The silhouette is that of a random sample of this many rows. By default it is that of all rows.
    /// </summary>
    public int? SampleSize { get; init; }

    /// <summary>The seed of that sample. The default is 0.</summary>
    public long Seed { get; init; }

    /// <summary>The most threads to use. The default, 0, is all cores. It never changes the result.</summary>
    public int Threads { get; init; }
}
