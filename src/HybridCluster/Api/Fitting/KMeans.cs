using HybridCluster.Api;

namespace HybridCluster;

/// <summary>K-means and its relatives.</summary>
public static partial class KMeans
{
    /// <summary>
    /// Clusters the rows around k centres. The same data, options and seed give the same bits on every run.
    /// </summary>
    /// <param name="data">The rows.</param>
    /// <param name="k">The number of clusters, from 1 to the number of rows.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data or an option cannot be used.</exception>
    public static KMeansResult Fit(
        Dataset data,
        int k,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        using var context = KMeansRun.Open(data, options, cancellation);
        context.CheckClusters(k);
        var result = new KMeansRun(context, options).Fit(k);
        FarRowNotices.AddSpentClusters(context, options, result);
        return result;
    }
}
