namespace HybridCluster;

/// <summary>|x - c|^2, whose best centre is the mean.</summary>
internal sealed class Euclidean : Geometry
{
    public override double SquareMultiple => 1;

    public override Ruler Measure(Centers centers, bool forSparseRows) =>
        new DifferenceRuler<SquaredDifference>(centers, forSparseRows);

    public override MovePrices Prices(Rows rows, ClusterSums sums, Ruler ruler) =>
        rows.IsSparse
            ? new SparseEuclideanPrices(rows, sums)
            : new CenterPrices(rows, sums, ruler, centersFollow: true);
}
