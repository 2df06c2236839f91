namespace HybridCluster;

/// <summary>Which leaf is split next. A tie goes to the one of larger cost, and then to the older.</summary>
public enum LeafChoice
{
    /// <summary>The largest sum of squared errors.</summary>
    LargestCost = 0,

    /// <summary>The most rows, or the most weight.</summary>
    LargestSize = 1,

    /// <summary>The largest mean squared error.</summary>
    LargestMeanCost = 2,

    /// <summary>The largest Frobenius norm of the covariance matrix.</summary>
    LargestCovariance = 3,

    /// <summary>
    /// The split that lowers the cost most: the largest Ward distance. Every leaf's split is worked out.
    /// </summary>
    LargestGain = 4,

    /// <summary>
    /// The lowest minimum of the density along the principal direction; with <see cref="SplitRule.RandomDensity"/>,
    /// along the random ones.
    /// </summary>
    DeepestMinimum = 5,

    /// <summary>The largest share of random directions along which the density has a minimum.</summary>
    MostMultimodal = 6,
}
