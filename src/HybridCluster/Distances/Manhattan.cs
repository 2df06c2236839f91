namespace HybridCluster;

/// <summary>The sum of |x - c| over the columns, whose best centre is each column's median.</summary>
internal sealed class Manhattan : Geometry
{
    public override bool CenterFollowsSum => false;

    public override Ruler Measure(Centers centers, bool forSparseRows) =>
        new DifferenceRuler<AbsoluteDifference>(centers, forSparseRows);

    public override MovePrices? Prices(Rows rows, ClusterSums sums, Ruler ruler) => null;
}
