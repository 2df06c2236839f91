namespace HybridCluster;

/// <summary>Which leaf is split next. Of equals it is the one of larger cost, and then the older.</summary>
public enum LeafChoice
{
    /// <summary>The largest sum of squared errors.</summary>
    LargestCost,

    /// <summary>The most rows, or the most weight.</summary>
    LargestSize,

    /// <summary>The largest mean squared error.</summary>
    LargestMeanCost,

    /// <summary>The largest Frobenius norm of the covariance matrix.</summary>
    LargestCovariance,

    /// <summary>
    /// The split that lowers the cost most: the largest Ward distance. Every leaf's split is worked out.
    /// </summary>
    LargestGain,

    /// <summary>
    /// The lowest minimum of the density along the principal direction; with <see cref="SplitRule.RandomDensity"/>,
    /// along the random ones.
    /// </summary>
    DeepestMinimum,

    /// <summary>The largest share of random directions along which the density has a minimum.</summary>
    MostMultimodal,
}
