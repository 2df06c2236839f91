namespace HybridCluster;

/// <summary>The quick local descent that the searches judge their moves by, and the meter of their work.</summary>
/// <param name="problem">The rows.</param>
/// <param name="rules">When a descent is close enough to its minimum to be judged.</param>
/// <param name="withHartigan">Whether Lloyd stalls on these data, so that single moves must follow it.</param>
internal sealed class Descent(Problem problem, StopRules rules, bool withHartigan)
{
    public Problem Problem => problem;

    /// <summary>Assignment passes so far. Setting a descent up and costing it count as a few more.</summary>
    public long Passes { get; set; }

    /// <summary>The same descent with a meter of its own, for the calling thread alone if asked.</summary>
    public Descent Fork(bool alone) => new(alone ? problem.Alone() : problem, rules, withHartigan);

    /// <summary>Descends from centres, which it takes over. The centres end as those of the labels.</summary>
    public Clustering From(Centers centers, int mostIterations = int.MaxValue)
    {
        var clustering = new Clustering(problem, centers);
        try
        {
            var capped = rules with { MaxIterations = Math.Min(rules.MaxIterations, mostIterations) };
            Passes += Lloyd.Run(clustering, capped).Iterations + 4;
            if (withHartigan && mostIterations > 1)
                Passes += 2 * SingleMoves.Hartigan(clustering, capped).Iterations + 4;
            clustering.Recenter();
            return clustering;
        }
        catch
        {
            clustering.Dispose();
            throw;
        }
    }

    public Partition Settle(Centers centers)
    {
        using var clustering = From(centers);
        return clustering.ToPartition(default);
    }
}
