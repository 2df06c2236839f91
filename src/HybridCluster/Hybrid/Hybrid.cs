namespace HybridCluster;

/// <summary>The default method: Lloyd, a search that moves whole centres, and Hartigan.</summary>
internal static class Hybrid
{
    public static Partition Run(Clustering start, Effort effort, StopRules rules, Rng rng, Observer? observer, Action<string> notify)
    {
        var problem = start.Problem;
        int k = start.Count;
        if (effort == Effort.Fast || k == 1)
            return Polish(start, rules, observer, notify);

        var quick = new StopRules(Math.Min(rules.MaxIterations, (int)Knob.Get("QIT", 30)), rules.Shift, Math.Max(rules.MovedShare, Knob.Get("SHARE", 0.003)));
        int iterations = Lloyd.Run(start, quick, observer).Iterations;
        start.Recenter();
        var best = start.ToPartition(default);
        bool stalls = Knob.Get("HART", 0) > 0;
        var descent = new Descent(problem, quick, stalls);
        best = Breathing.Search(descent, best, (int)Math.Max(Knob.Get("DMIN", 4), k * Knob.Get("DEPTH", 0.15)), (int)Knob.Get("PAT", 1), (long)Knob.Get("PASSES", 1000), rng, observer);
        if (Knob.Get("POP", 0) > 0)
            best = Evolution.Search(descent, best, (int)Knob.Get("POP", 0), (long)Knob.Get("GPASSES", 1e5), rng, observer);

        using var final = new Clustering(problem, best.Centers);
        var polished = Polish(final, rules, observer, notify);
        return polished with { Outcome = polished.Outcome with { Iterations = (int)Math.Min(iterations + descent.Passes + polished.Outcome.Iterations, int.MaxValue) } };
    }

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
