namespace HybridCluster.Cli;

/// <summary>The options that limit the clusters' sizes.</summary>
internal static class SizeFlags
{
    public static readonly Flag Min = new(
        "--min-size",
        "N",
        "The fewest rows that a cluster, or a tree's leaf, may have."
    );
    public static readonly Flag Max = new("--max-size", "N", "The most rows that a cluster may have. Not for trees.");
    public static readonly Flag Balanced = new("--balanced", null, "Sizes that differ by at most one. Not for trees.");

    public static FlagGroup Group =>
        new("Sizes (under limits a row may not get its nearest centre, and predict ignores them)", Min, Max, Balanced);
}
