namespace HybridCluster;

/// <summary>Where the centres start.</summary>
public enum Seeding
{
    /// <summary>
    /// Greedy k-means++: rows drawn in proportion to their distance from the centres so far, the best of a few draws
    /// each time.
    /// </summary>
    KMeansPlusPlus = 0,

    /// <summary>Rows drawn at random.</summary>
    Random = 1,

    /// <summary>Every row is put in a random cluster.</summary>
    RandomPartition = 2,

    /// <summary>A random row, and then always the row farthest from the centres so far.</summary>
    Farthest = 3,

    /// <summary>Ward's agglomerative clustering of a random sample.</summary>
    WardSample = 4,

    /// <summary>
    /// The leaves of a tree that cuts the cluster of largest cost at its mean, across its principal direction. It uses
    /// no randomness.
    /// </summary>
    PcaPart = 5,

    /// <summary>
    /// The largest anomalous patterns, as in Mirkin's intelligent k-means: clusters grown one after another from the
    /// row farthest from the mean. It uses no randomness.
    /// </summary>
    Anomalous = 6,

    /// <summary>The leaves of bisecting k-means. It uses no randomness.</summary>
    Bisecting = 7,
}
