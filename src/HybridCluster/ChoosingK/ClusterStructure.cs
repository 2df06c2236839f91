namespace HybridCluster;

/// <summary>How clearly the rows fall into groups.</summary>
public enum ClusterStructure
{
    /// <summary>The rows are one blob, so k is 1.</summary>
    None = 0,

    /// <summary>
    /// The rows are more than one blob, but some of the clusters have no valley in the density between them. Another k
    /// may serve as well.
    /// </summary>
    Overlapping = 1,

    /// <summary>A valley in the density of the rows parts each cluster from its neighbours.</summary>
    Separated = 2,
}
