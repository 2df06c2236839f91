using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>The sum of |x - c| over the columns, whose best centre is each column's median.</summary>
internal sealed class Manhattan : Distance
{
    public Manhattan()
    {
        FilterForm = FilterForm.AbsoluteDifferences;
        IgnoresShifts = true;
        IgnoresEmptyColumns = true;
    }

    public override CenterDistances Measure(Centers centers, bool forSparseRows) =>
        new DifferenceDistances<AbsoluteDifference>(centers, forSparseRows);

    public override CenterRule NewCenterRule(Rows rows, WorkerPool workers, Ranks ranks, int clusters) =>
        new ClusterMedians(rows, workers, clusters);

    // An estimate: the true cost depends on the rows, and not on the two medians alone.
    public override double MergeCost(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB) =>
        ReducedMass(massA, massB) * DenseKernels.Reduce<AbsoluteDifference>(a, b);
}
