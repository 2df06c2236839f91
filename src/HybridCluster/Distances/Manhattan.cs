using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>The sum of |x - c| over the columns, whose best centre is each column's median.</summary>
internal sealed class Manhattan : Distance
{
    public override bool CenterFollowsSum => false;

    public override CenterDistances Measure(Centers centers, bool forSparseRows) =>
        new DifferenceDistances<AbsoluteDifference>(centers, forSparseRows);

    public override MoveCosts? MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) => null;
}
