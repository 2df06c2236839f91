namespace HybridCluster;

/// <summary>A fitted k-means clustering. The labels are what the model predicts for the same rows, and the cost is theirs.</summary>
public sealed partial class KMeansResult
{
    internal KMeansResult(KMeansModel model, Partition partition, long[] sizes, IReadOnlyList<string> notices)
    {
        (Model, Labels, Cost, Sizes, ClusterCosts, Notices) = (model, partition.Labels, partition.Cost, sizes, partition.ClusterCosts, notices);
        (Iterations, StopReason) = partition.Outcome;
    }

    /// <summary>The centres, and all else that labels new rows. No cluster is empty, so there may be fewer than were asked for; a notice says so.</summary>
    public KMeansModel Model { get; }

    /// <summary>Each row's cluster, from 0; -1 for a row set aside as an outlier. The array is the caller's to keep.</summary>
    public int[] Labels { get; }

    /// <summary>The sum over the rows of weight times distance to the row's centre, after scaling.</summary>
    public double Cost { get; }

    /// <summary>The number of rows in each cluster.</summary>
    public IReadOnlyList<long> Sizes { get; }

    /// <summary>Each cluster's part of <see cref="Cost"/>.</summary>
    public IReadOnlyList<double> ClusterCosts { get; }

    /// <summary>The assignment passes of the run that was kept, the last one (which changes nothing) included.</summary>
    public int Iterations { get; }

    /// <summary>Why that run ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>False if it ended at the iteration limit.</summary>
    public bool Converged => StopReason != StopReason.MaxIterations;

    /// <summary>What the caller should know about this result, in plain words.</summary>
    public IReadOnlyList<string> Notices { get; }
}
