namespace HybridCluster;

/// <summary>How a leaf is split. Every split is a plane.</summary>
public enum SplitRule
{
    /// <summary>By k-means with two centres.</summary>
    TwoMeans,

    /// <summary>At the mean, across the principal direction.</summary>
    PrincipalMean,

    /// <summary>
    /// At the lowest minimum of the density along the principal direction; at the mean if there is none.
    /// </summary>
    PrincipalDensity,

    /// <summary>
    /// At the lowest minimum of the density along any of the random directions; as <see cref="PrincipalMean"/> if there
    /// is none.
    /// </summary>
    RandomDensity,
}
