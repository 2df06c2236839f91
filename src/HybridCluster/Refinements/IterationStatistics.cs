namespace HybridCluster;

/// <summary>What one iteration did.</summary>
/// <param name="Stage">
/// What is running: "lloyd", "online", "hartigan", "minibatch", "medoids", "search" for the moves of whole centres, or
/// "split" in a tree.
/// </param>
/// <param name="Restart">The restart, from 0.</param>
/// <param name="Iteration">The iteration within the stage, from 1.</param>
/// <param name="Cost">The cost after it; for mini-batches an estimate.</param>
/// <param name="MovedRows">The rows that changed cluster.</param>
/// <param name="CenterShift">The sum of the squared distances that the centres moved.</param>
public readonly record struct IterationStatistics(
    string Stage,
    int Restart,
    int Iteration,
    double Cost,
    long MovedRows,
    double CenterShift
);
