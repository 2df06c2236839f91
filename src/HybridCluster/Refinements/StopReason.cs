namespace HybridCluster;

/// <summary>Why a fit ended.</summary>
public enum StopReason
{
    /// <summary>An iteration changed no label.</summary>
    NoChange,

    /// <summary>The centres moved less than <see cref="KMeansOptions.Tolerance"/>.</summary>
    SmallShift,

    /// <summary>Fewer rows moved than <see cref="KMeansOptions.MovedShare"/>.</summary>
    FewMoved,

    /// <summary>Mini-batches, or swaps of medoids among some of many rows, hardly lowered the cost.</summary>
    NoImprovement,

    /// <summary>
    /// It reached <see cref="KMeansOptions.MaxIterations"/> first. The result is usable, but not converged.
    /// </summary>
    MaxIterations,

    /// <summary><see cref="Effort.Draft"/> made its few passes. The result is usable, but not converged.</summary>
    Draft,
}
