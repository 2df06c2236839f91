using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Distances;

/// <summary>A distance whose best centre is the mean of the rows, after <see cref="Distance.Normalize"/>.</summary>
internal abstract class MeanDistance : Distance
{
    public sealed override bool CenterFollowsSum => true;

    public sealed override CenterRule NewCenterRule(Rows rows, WorkerPool workers, Ranks ranks, int clusters) =>
        new ClusterSums(rows, this, workers, ranks, clusters);

    public abstract override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances);
}
