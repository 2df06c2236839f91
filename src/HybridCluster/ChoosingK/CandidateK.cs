namespace HybridCluster;

/// <summary>A number of clusters that was tried, and how well it describes the rows.</summary>
public sealed record CandidateK
{
    internal CandidateK(int k, double score)
    {
        K = k;
        Score = score;
    }

    /// <summary>The number of clusters.</summary>
    public int K { get; }

    /// <summary>
    /// At most 1, and higher is better: the mean silhouette of a sample by distances to the centres, times the fourth
    /// root of the share of pairs of rows that are in different clusters.
    /// </summary>
    public double Score { get; }
}
