namespace HybridCluster.Refinements;

/// <summary>When a refinement stops, besides when nothing changes.</summary>
/// <param name="MaxIterations">The most assignment passes.</param>
/// <param name="Shift">A sum of the centres' squared shifts that is small enough; 0 for none.</param>
/// <param name="MovedShare">A share of moved rows that is small enough; 0 for none.</param>
internal readonly record struct StopRules(int MaxIterations, double Shift = 0, double MovedShare = 0)
{
    /// <summary>The reason to stop after an iteration that moved something, if there is one.</summary>
    public StopReason? After(int iteration, long moved, long rows, double shift)
    {
        if (Shift > 0 && shift <= Shift)
            return StopReason.SmallShift;
        if (moved < MovedShare * rows)
            return StopReason.FewMoved;
        return iteration >= MaxIterations ? StopReason.MaxIterations : null;
    }
}
