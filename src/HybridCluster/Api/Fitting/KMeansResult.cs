using HybridCluster.Refinements;

namespace HybridCluster;

/// <summary>A fitted k-means clustering.</summary>
public sealed class KMeansResult : ClusteringResult
{
    internal KMeansResult(KMeansModel model, Partition partition, long[] sizes, IReadOnlyList<string> notices)
        : base(
            partition.Labels,
            sizes,
            partition.ClusterCosts,
            notices,
            partition.Outcome.Iterations,
            partition.Outcome.StopReason is not (StopReason.MaxIterations or StopReason.Draft)
        )
    {
        Model = model;
        StopReason = partition.Outcome.StopReason;
    }

    /// <inheritdoc/>
    public override KMeansModel Model { get; }

    /// <summary>Why the run that was kept ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>Why this number of clusters was chosen; null if it was given.</summary>
    public ClusterEvidence? Evidence { get; internal set; }

    /// <summary>For medoids, the row that each centre lies on, counted from 0. Null for the other methods.</summary>
    public IReadOnlyList<int>? MedoidRows { get; internal init; }
}
