namespace HybridCluster;

/// <summary>The default method.</summary>
internal static class Hybrid
{
    public static Partition Run(Clustering start, Effort effort, StopRules rules, Rng rng, Observer? observer, Action<string> notify) =>
        Polish(start, rules, observer, notify);

    /// <summary>Lloyd, and then Hartigan where it can run.</summary>
    public static Partition Polish(Clustering clustering, StopRules rules, Observer? observer, Action<string>? notify)
    {
        var outcome = Lloyd.Run(clustering, rules, observer);
        if (clustering.Problem.Ranks.IsDistributed)
        {
            notify?.Invoke("Hartigan's polish moves one row at a time, and was left out because the rows are on several ranks. The result is a Lloyd minimum.");
        }
        else if (clustering.Problem.Geometry.CenterFollowsSum)
        {
            var polished = SingleMoves.Hartigan(clustering, rules, observer);
            outcome = polished with { Iterations = outcome.Iterations + polished.Iterations };
        }
        return clustering.ToPartition(outcome);
    }
}
