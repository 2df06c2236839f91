namespace HybridCluster;

/// <summary>
/// How the data are scaled before they are clustered. Any but <see cref="None"/> works on a copy, in doubles. The model
/// remembers it.
/// </summary>
public enum Scaling
{
    /// <summary>The data as they are.</summary>
    None = 0,

    /// <summary>
    /// Each column less its mean, over its standard deviation. A constant column is only shifted, and one that varies
    /// only by rounding, in its last few bits, counts as constant.
    /// </summary>
    ZScore = 1,

    /// <summary>
    /// Each column mapped from its least and greatest value to 0 and 1. Constant columns are treated as in
    /// <see cref="ZScore"/>.
    /// </summary>
    Range = 2,

    /// <summary>Each row over the sum of its absolute values.</summary>
    L1 = 3,

    /// <summary>Each row over its length.</summary>
    L2 = 4,

    /// <summary>
    /// Each column times 1 + ln((1 + rows) / (1 + rows that are not zero there)), then each row over its length, as in
    /// scikit-learn.
    /// </summary>
    TfIdf = 5,
}
