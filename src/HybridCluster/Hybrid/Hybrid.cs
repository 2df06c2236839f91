namespace HybridCluster;

/// <summary>The default method: Lloyd, a search that moves whole centres, and Hartigan.</summary>
internal static class Hybrid
{
    // A descent is judged once it is this close to its minimum.
    private const int JudgedIterations = 30;
    private const double JudgedShare = 0.003;

    // Each effort has a least number of passes, and an amount of work that buys more of them on small data.
    private const long NormalPasses = 300, ThoroughPasses = 3000;
    private const double NormalWork = 5e8, ThoroughWork = 4e10;

    public static Partition Run(Clustering start, Effort effort, StopRules rules, Rng rng, Observer? observer, Action<string> notify)
    {
        var problem = start.Problem;
        if (effort == Effort.Fast || start.Count == 1)
            return Polish(start, rules, observer, notify);

        var descent = new Descent(problem, new(Math.Min(rules.MaxIterations, JudgedIterations), rules.Shift, Math.Max(rules.MovedShare, JudgedShare)), start.Count);
        descent.Run(start, observer: observer);
        var best = start.ToPartition(default);
        if (best.Cost == 0)
            return best with { Outcome = new((int)descent.Iterations, StopReason.NoChange) };

        double passWork = descent.PassWork;
        long passes = effort == Effort.Thorough ? (long)Math.Max(ThoroughPasses, ThoroughWork / passWork) : (long)Math.Max(NormalPasses, NormalWork / passWork);
        best = Breathing.Search(descent, best, Math.Max(NormalPasses, passes / 3), rng, observer);
        int population = effort == Effort.Thorough ? (int)Math.Clamp(passes / 600, 8, 80) : passes - descent.Passes >= 2 * NormalPasses ? 6 : 0;
        var centers = population > 0 && best.Cost > 0 ? Evolution.Search(descent, best, population, effort == Effort.Thorough ? 4 : 2, passes, rng, observer) : best.Centers;

        using var final = new Clustering(problem, centers);
        var polished = Polish(final, rules, observer, notify);
        return polished with { Outcome = polished.Outcome with { Iterations = (int)Math.Min(descent.Iterations + polished.Outcome.Iterations, int.MaxValue) } };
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
