namespace HybridCluster;

/// <summary>What an audit is told about a clustering, and how far it goes.</summary>
public sealed record AuditOptions
{
    /// <summary>The distance that the clustering was made with. The default is the squared Euclidean one.</summary>
    public Metric Metric { get; init; } = Metric.Euclidean;

    /// <summary>How the data are scaled first. The default is not at all.</summary>
    public Scaling Scaling { get; init; }

    /// <summary>
    /// The centres that the other tool gave, in the units of <see cref="ClusterModel.Centers"/> and in ascending order
    /// of the labels. If there are more centres than labels occur, the labels must number them, from 0 or from 1.
    /// </summary>
    public Dataset? ClaimedCenters { get; init; }

    /// <summary>The cost that the other tool gave.</summary>
    public double? ClaimedCost { get; init; }

    /// <summary>Whether to refine the clustering, to show what that would gain. The default is true.</summary>
    public bool Polish { get; init; } = true;

    /// <summary>
    /// Whether to bound the best possible cost. The default is true; false is <see cref="BoundMethod.None"/>.
    /// </summary>
    public bool LowerBound { get; init; } = true;

    /// <summary>How to bound it. The default is the quick <see cref="BoundMethod.Spectral"/>.</summary>
    public BoundMethod Bound { get; init; }

    /// <summary>
    /// How long the search for a tight bound may take. One that is cut short gives a weaker bound, which differs from
    /// run to run. The default, null, is no limit.
    /// </summary>
    public TimeSpan? BoundTimeLimit { get; init; }

    /// <summary>Is told, on the calling thread, the share of the search for a tight bound that is done.</summary>
    public IProgress<double>? BoundProgress { get; init; }

    /// <summary>
    /// Where to write the proof of a tight bound, with the rows, as a NumPy .npz archive. The stream is left open.
    /// </summary>
    public Stream? Certificate { get; init; }

    /// <summary>The most threads to use. The default, 0, is all cores. It never changes the result.</summary>
    public int Threads { get; init; }
}
