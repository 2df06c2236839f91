namespace HybridCluster;

/// <summary>How an audit bounds the best possible cost from below.</summary>
public enum BoundMethod
{
    /// <summary>
    /// From the largest eigenvalues of the scatter matrix; for the Euclidean metric. It is quick, and strong only where
    /// there are far more columns than clusters.
    /// </summary>
    Spectral = 0,

    /// <summary>
    /// From a semidefinite relaxation; for the Euclidean and cosine metrics, and at most 200 clusters. It takes seconds
    /// to minutes, and is often within a few percent of the best cost. It is never below the spectral bound.
    /// </summary>
    Tight = 1,

    /// <summary>No bound.</summary>
    None = 2,
}
