namespace HybridCluster;

/// <summary>Where <see cref="SplitRule.TwoMeans"/> starts.</summary>
public enum SplitStart
{
    /// <summary>
    /// From the split across the principal direction, which for a large leaf is estimated from a fixed sample.
    /// </summary>
    Principal = 0,

    /// <summary>From a random row and its mirror image through the mean.</summary>
    MirroredRow = 1,

    /// <summary>From two rows drawn by k-means++.</summary>
    KMeansPlusPlus = 2,

    /// <summary>From the two largest anomalous patterns: clusters grown from the rows farthest from the mean.</summary>
    Anomalous = 3,
}
