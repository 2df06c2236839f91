namespace HybridCluster;

/// <summary>The test that a leaf must pass to be split. The limits on leaves, size and depth also apply.</summary>
public enum SplitStop
{
    /// <summary>No test: the limits alone stop the tree. If none is set, this is <see cref="NoMinimum"/>.</summary>
    Limits = 0,

    /// <summary>
    /// The density must have a minimum along the principal direction; with <see cref="SplitRule.RandomDensity"/>, along
    /// a random one.
    /// </summary>
    NoMinimum = 1,

    /// <summary>
    /// Enough random directions must show a minimum. They are drawn afresh after every split, and a leaf that fails
    /// once is final.
    /// </summary>
    RandomDirections = 2,

    /// <summary>
    /// The same, but a leaf that failed is tried again after every split: Kovaleva and Mirkin's option (a).
    /// </summary>
    RandomDirectionsRetried = 3,

    /// <summary>Along the principal direction, two Gaussians must be at least as likely as one.</summary>
    LikelihoodRatio = 4,

    /// <summary>The same, for the mean of the log-likelihood ratio over the random directions.</summary>
    RandomLikelihoodRatio = 5,
}
