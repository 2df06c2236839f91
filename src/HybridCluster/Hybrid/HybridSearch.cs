using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster.Hybrid;

/// <summary>The default method: Lloyd, a search that moves whole centres, and Hartigan.</summary>
internal static class HybridSearch
{
    // A descent is judged after this many iterations at the latest.
    private const int JudgedIterations = 30;

    // Breaths get a third of the passes, but may always take this many.
    private const int BreathingPasses = 300;

    public static Partition Run(
        Clustering start,
        EffortKind effort,
        StopRules rules,
        Rng rng,
        Observer? observer,
        Action<string> notify
    )
    {
        var problem = start.Problem;
        if (start.Count == 1)
            return Polish(start, rules, observer, notify);

        var budget = effort.Budget;
        var descent = new Descent(
            problem,
            new(
                Math.Min(rules.MaxIterations, JudgedIterations),
                rules.Shift,
                Math.Max(rules.MovedShare, budget.JudgedShare)
            ),
            start.Count
        );

        // The search judges its start early. Lloyd is also taken to its end, so that the result is never above that.
        Partition? plain = null;
        descent.Run(
            start,
            observer: observer,
            ifLloydIsCutShort: effort.TakesOneBreath
                ? null
                : () => plain = Lloyd.From(problem, start.Centers, rules, observer?.Silent)
        );
        var best = start.ToPartition(default);
        if (best.Cost == 0)
            return best with { Outcome = new((int)descent.Iterations, StopReason.NoChange) };

        // The fast effort takes one breath, which mends the worst that a start can do.
        long passes = effort.TakesOneBreath
            ? descent.Passes + 1
            : Math.Max(budget.LeastPasses, (long)(budget.Work / descent.PassWork));
        best = Breathing.Search(descent, best, Math.Min(passes, Math.Max(BreathingPasses, passes / 3)), rng, observer);
        int members = (int)Math.Min((passes - descent.Passes) / budget.PassesPerMember, budget.MostMembers);
        var centers =
            members > 0 && best.Cost > 0
                ? Evolution.Search(descent, best, members, budget.Patience, passes, rng, observer)
                : best.Centers;

        var polished = PolishFrom(centers);
        if (plain?.Beats(polished) == true)
            polished = PolishFrom(plain.Centers);
        return polished with
        {
            Outcome = polished.Outcome with
            {
                Iterations = (int)Math.Min(descent.Iterations + polished.Outcome.Iterations, int.MaxValue),
            },
        };

        Partition PolishFrom(Centers from)
        {
            using var final = new Clustering(problem, from);
            return Polish(final, rules, observer, notify);
        }
    }

    /// <summary>Lloyd, and then Hartigan where it can run.</summary>
    public static Partition Polish(Clustering clustering, StopRules rules, Observer? observer, Action<string>? notify)
    {
        var outcome = Lloyd.Run(clustering, rules, observer);
        if (clustering.Problem.Ranks.IsDistributed)
        {
            notify?.Invoke(
                "Hartigan's polish moves one row at a time, and was left out because the rows are on several ranks. The result is a Lloyd minimum."
            );
        }
        else if (clustering.Problem.Distance.CenterFollowsSum)
        {
            var polished = SingleMoves.Hartigan(clustering, rules, observer);
            outcome = polished with { Iterations = outcome.Iterations + polished.Iterations };
        }
        return clustering.ToPartition(outcome);
    }
}
