namespace HybridCluster;

/// <summary>How the centres are improved from their start.</summary>
public enum Refinement
{
    /// <summary>
    /// The default, a hybrid: Lloyd, then moves of whole centres by splitting and merging, then Hartigan. One column is
    /// solved exactly.
    /// </summary>
    Auto = 0,

    /// <summary>Batch k-means: assign all rows, then move all centres.</summary>
    Lloyd = 1,

    /// <summary>Move one row at a time to its nearest centre, and update both centres at once.</summary>
    Online = 2,

    /// <summary>Move one row at a time wherever that lowers the cost. It escapes many of Lloyd's minima.</summary>
    Hartigan = 3,

    /// <summary>
    /// Follow small random batches of rows. It is quick on very many rows, at a somewhat higher cost.
    /// </summary>
    MiniBatch = 4,

    /// <summary>K-medoids: every centre is one of the rows.</summary>
    Medoids = 5,
}
