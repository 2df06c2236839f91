using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// A distance together with the centre that minimises it. A new distance is one subclass and one line in
/// <see cref="Metric"/>.
/// </summary>
internal abstract class Distance
{
    /// <summary>
    /// Whether the best centre follows from a cluster's sum. Otherwise it is the median of each column.
    /// </summary>
    public virtual bool CenterFollowsSum => true;

    /// <summary>Whether <see cref="CheckRow"/> can refuse anything.</summary>
    public virtual bool HasDomain => false;

    /// <summary>The least value in the domain.</summary>
    public virtual double LeastValue => double.NegativeInfinity;

    /// <summary>
    /// Where the distance is a multiple of the squared Euclidean one between rows, each times its
    /// <see cref="RowFactor"/>, and centres: that multiple. Otherwise 0. The triangle inequality then holds for its
    /// square root.
    /// </summary>
    public virtual double SquareMultiple => 0;

    /// <summary>Whether rows count by their direction alone, and centres have length 1.</summary>
    public virtual bool IsSpherical => false;

    /// <summary>Whether a centre with a zero is infinitely far from every row that has no zero there.</summary>
    public bool ZerosRepel => LeastValue == 0;

    /// <summary>
    /// Binds the distance to a table of centres. <paramref name="forSparseRows"/> says which rows will be measured.
    /// </summary>
    public abstract CenterDistances Measure(Centers centers, bool forSparseRows);

    /// <summary>What it costs to move single rows between the clusters; null if no closed form exists.</summary>
    public abstract MoveCosts? MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances);

    /// <summary>Refuses a row outside the distance's domain.</summary>
    public virtual void CheckRow(in Row row, int columns, long number) { }

    /// <summary>
    /// What a row is multiplied by in its cluster's sum. A row whose factor is 0 says nothing about where a centre
    /// belongs.
    /// </summary>
    public double RowFactor(in Row row) =>
        !IsSpherical ? 1
        : row.SquaredNorm() is > 0 and var square ? 1 / Math.Sqrt(square)
        : 0;

    /// <summary>Turns a weighted mean into the centre.</summary>
    public void Normalize(Span<double> mean)
    {
        if (LeastValue is > double.NegativeInfinity and var least)
        {
            // Only rounding can take a mean out of a convex domain.
            foreach (ref double value in mean)
                value = value < least ? least : value;
        }
        if (!IsSpherical)
            return;
        double norm = Math.Sqrt(DenseKernels.Dot(mean, mean));
        if (norm < 1e-150)
        {
            // Directions that cancel leave every centre equally good.
            mean.Clear();
            mean[0] = norm = 1;
        }
        DenseKernels.Divide(mean, norm);
    }

    /// <summary>The centre of a cluster that holds this row alone.</summary>
    public void CenterAt(in Row row, Span<double> center)
    {
        row.CopyTo(center);
        Normalize(center);
    }
}
