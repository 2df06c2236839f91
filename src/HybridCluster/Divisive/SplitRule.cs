namespace HybridCluster;

/// <summary>How a leaf is split. Every split is a plane.</summary>
public enum SplitRule
{
    /// <summary>By k-means with two centres.</summary>
    TwoMeans = 0,

    /// <summary>At the mean, at right angles to the principal direction, along which the rows vary most.</summary>
    PrincipalMean = 1,

    /// <summary>
    /// At the lowest minimum of the density along the principal direction; at the mean if there is none.
    /// </summary>
    PrincipalDensity = 2,

    /// <summary>
    /// At the lowest minimum of the density along any of the random directions; as <see cref="PrincipalMean"/> if there
    /// is none.
    /// </summary>
    RandomDensity = 3,
}
