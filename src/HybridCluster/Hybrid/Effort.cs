namespace HybridCluster;

/// <summary>
/// How far <see cref="Refinement.Auto"/> searches. It is counted in work, not in seconds, so results repeat.
/// </summary>
public enum Effort
{
    /// <summary>Better than many restarts, for the work of a few.</summary>
    Normal,

    /// <summary>About one plain run.</summary>
    Fast,

    /// <summary>
    /// A genetic search for the best clustering that can be found, at about a hundred times the work.
    /// </summary>
    Thorough,
}
