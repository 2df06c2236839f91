namespace HybridCluster.Distances;

/// <summary>
/// A row that has changed its cluster; From is -1 for one that had none, and To is -1 for one that is set aside.
/// </summary>
internal readonly record struct Move(int Row, int From, int To);

/// <summary>Follows the rows' moves, and keeps each cluster's centre where it costs least.</summary>
internal abstract class CenterRule(int clusters)
{
    /// <summary>
    /// The rows with influence in each cluster, over all ranks, as of the last <see cref="Recenter"/>.
    /// </summary>
    public long[] Sizes { get; } = new long[clusters];

    /// <summary>The clusters whose rows have changed since then.</summary>
    protected bool[] Stale { get; } = new bool[clusters];

    /// <summary>Takes in moves of rows that have weight.</summary>
    public abstract void Apply(Move[] moves, int count);

    /// <summary>
    /// Moves the centres of the clusters that have changed, and refreshes their distances. An empty cluster keeps its
    /// centre.
    /// </summary>
    /// <param name="centerDistances">Holds the centres.</param>
    /// <param name="labels">Each row's cluster.</param>
    /// <param name="shifts">Receives how far each centre moved, squared.</param>
    public abstract void Recenter(CenterDistances centerDistances, int[] labels, double[] shifts);

    /// <summary>
    /// Notes that somebody else has moved a centre, so that the next <see cref="Recenter"/> puts it right.
    /// </summary>
    public void Disturb(int cluster) => Stale[cluster] = true;
}
