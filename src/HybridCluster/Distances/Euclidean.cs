using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>|x - c|^2, whose best centre is the mean.</summary>
internal sealed class Euclidean : MeanDistance
{
    public Euclidean()
    {
        FilterForm = FilterForm.SquaredDifferences;
        SquareMultiple = 1;
        IgnoresShifts = true;
        IgnoresEmptyColumns = true;
    }

    public override bool CenterIsPlainMean => true;

    public override CenterDistances Measure(Centers centers, bool forSparseRows) =>
        new DifferenceDistances<SquaredDifference>(centers, forSparseRows);

    public override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) =>
        rows.IsSparse
            ? new SparseEuclideanMoveCosts(rows, sums)
            : new CenterMoveCosts(rows, sums, centerDistances, centersFollow: true);

    public override double MergeCost(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB) =>
        ReducedMass(massA, massB) * DenseKernels.SquaredDistance(a, b);
}
