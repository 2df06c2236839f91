namespace HybridCluster.Cli;

/// <summary>What any method found.</summary>
/// <param name="Method">The method.</param>
/// <param name="Model">The centres, or the tree.</param>
/// <param name="Labels">One for each row that was kept.</param>
/// <param name="Sizes">The rows in each cluster.</param>
/// <param name="ClusterCosts">Each cluster's part of the cost.</param>
/// <param name="Notices">What the user should know.</param>
internal sealed record Fitted(Method Method, ClusterModel Model, int[] Labels, IReadOnlyList<long> Sizes, IReadOnlyList<double> ClusterCosts, IReadOnlyList<string> Notices)
{
    public required double Cost { get; init; }

    /// <summary>The time of the library's calls, and of nothing else.</summary>
    public required double Seconds { get; init; }

    public required int Iterations { get; init; }

    public required bool Converged { get; init; }

    /// <summary>Why it ended, in a word or two with underscores.</summary>
    public required string Stop { get; init; }

    /// <summary>Null if k was given, or a tree's stop rule chose it.</summary>
    public ClusterEvidence? Evidence { get; init; }

    /// <summary>Null for the flat methods.</summary>
    public DivisiveResult? Tree { get; init; }
}
