using HybridCluster.Kernels;

namespace HybridCluster;

/// <summary>
/// What every fit gives. The cost is that of the labels. They are what the model predicts for the same rows, unless
/// the fit had size limits.
/// </summary>
public abstract class ClusteringResult
{
    private protected ClusteringResult(
        int[] labels,
        long[] sizes,
        double[] clusterCosts,
        IReadOnlyList<string> notices,
        int iterations,
        bool converged
    )
    {
        Labels = labels;
        Cost = Compensated.Sum(clusterCosts);
        Sizes = sizes;
        ClusterCosts = clusterCosts;
        Notices = notices;
        Iterations = iterations;
        Converged = converged;
    }

    /// <summary>
    /// What labels new rows. No cluster is empty, so there may be fewer than were asked for; a notice says so.
    /// </summary>
    public abstract ClusterModel Model { get; }

    /// <summary>
    /// Each row's cluster, from 0; -1 for a row set aside as an outlier. A tree's leaves are numbered from left to
    /// right.
    /// </summary>
    public int[] Labels { get; }

    /// <summary>The sum over the rows of weight times distance to the row's centre, after scaling.</summary>
    public double Cost { get; }

    /// <summary>The number of rows in each cluster.</summary>
    public IReadOnlyList<long> Sizes { get; }

    /// <summary>Each cluster's part of <see cref="Cost"/>.</summary>
    public IReadOnlyList<double> ClusterCosts { get; }

    /// <summary>
    /// The assignment passes of the run, or of all the splits, that were kept. The last one, which changes nothing,
    /// counts.
    /// </summary>
    public int Iterations { get; }

    /// <summary>False if it ended at the iteration limit.</summary>
    public bool Converged { get; }

    /// <summary>What the caller should know about this result, in plain words.</summary>
    public IReadOnlyList<string> Notices { get; }
}
