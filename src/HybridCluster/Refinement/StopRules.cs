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

    /// <summary>Mini-batches no longer lowered the cost.</summary>
    NoImprovement,

    /// <summary>
    /// It reached <see cref="KMeansOptions.MaxIterations"/> first. The result is usable, but not converged.
    /// </summary>
    MaxIterations,
}

/// <summary>When a refinement stops, besides when nothing changes.</summary>
/// <param name="MaxIterations">The most assignment passes.</param>
/// <param name="Shift">A sum of the centres' squared shifts that is small enough; 0 for none.</param>
/// <param name="MovedShare">A share of moved rows that is small enough; 0 for none.</param>
internal readonly record struct StopRules(int MaxIterations, double Shift = 0, double MovedShare = 0)
{
    /// <summary>The reason to stop after an iteration that moved something, if there is one.</summary>
    public StopReason? After(int iteration, long moved, long rows, double shift) =>
        Shift > 0 && shift <= Shift ? StopReason.SmallShift
        : moved < MovedShare * rows ? StopReason.FewMoved
        : iteration >= MaxIterations ? StopReason.MaxIterations
        : null;
}
