namespace HybridCluster.Cli;

/// <summary>What a method found, and the seconds that the library's calls took.</summary>
internal sealed record Fitted(Method Method, ClusteringResult Result, double Seconds)
{
    public ClusterModel Model => Result.Model;

    /// <summary>Why it ended, in a word or two with underscores.</summary>
    public required string Stop { get; init; }

    /// <summary>Null if k was given, or a tree's stop rule chose it.</summary>
    public ClusterEvidence? Evidence => (Result as KMeansResult)?.Evidence;

    /// <summary>For medoids, their rows in the input, which counts the rows that were dropped.</summary>
    public long[]? MedoidRows { get; init; }

    /// <summary>Null for the flat methods.</summary>
    public DivisiveResult? Tree => Result as DivisiveResult;
}
