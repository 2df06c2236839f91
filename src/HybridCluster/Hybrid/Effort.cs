namespace HybridCluster;

/// <summary>
/// How far <see cref="Refinement.Auto"/> searches. It is counted in work, not in seconds, so results repeat.
/// </summary>
public enum Effort
{
    /// <summary>Better than many restarts, for the work of a few.</summary>
    Normal = 0,

    /// <summary>About one plain run.</summary>
    Fast = 1,

    /// <summary>
    /// A genetic search for the best clustering that can be found, at about a hundred times the work.
    /// </summary>
    Thorough = 2,

    /// <summary>
    /// A few passes, for vector indexes and codebooks. Every row has its nearest centre and no cluster is empty, but
    /// the result is no local minimum.
    /// </summary>
    Draft = 3,
}
