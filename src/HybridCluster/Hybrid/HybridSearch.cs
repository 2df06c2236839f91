using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Hybrid;

/// <summary>
/// The default method: a descent, a search that moves whole centres, and Hartigan's method to its end.
/// </summary>
/// <param name="effort">How far to search.</param>
/// <param name="rules">The caller's.</param>
/// <param name="observer">Follows the outermost loops.</param>
/// <param name="notify">Takes what the caller should know.</param>
internal sealed class HybridSearch(EffortKind effort, StopRules rules, Observer? observer, Action<string> notify)
{
    // A descent is judged after this many iterations at the latest.
    private const int JudgedIterations = 30;

    // Breaths get a third of the passes, but may always take this many.
    private const int BreathingPasses = 300;

    // From this much work in a pass, the descents use candidate lists where those suit.
    private const double LargePassWork = 2e8;

    // The sweeps of each round of listed moves. Lists go stale quickly while the centres still move far.
    private static readonly int[] JudgedSchedule = [4, 6];
    private static readonly int[] FinalSchedule = [12, 24, 48, 96, 96, 96, 96, 96];

    /// <summary>The method's own start, for a caller who gives and names none.</summary>
    public static Centers Seed(Problem problem, int k, EffortKind effort, Rng rng) =>
        effort.IsDraft ? Draft.Seed(problem, k, rng) : KMeansPlusPlus.Seed(problem, k, rng);

    /// <summary>
    /// Refines a start. If that is the caller's, or the work is not large, the result is never above plain Lloyd's from
    /// it.
    /// </summary>
    public Partition Run(Clustering start, bool isCallersStart, Rng rng)
    {
        if (effort.IsDraft)
            return Draft.Run(start, rules, rng, observer, notify);
        if (start.Count == 1)
            return Polish(start, rng);

        var problem = start.Problem;
        var budget = effort.Budget;
        bool listed = IsLarge(problem, start.Count);
        var judged = new StopRules(
            Math.Min(rules.MaxIterations, JudgedIterations),
            rules.Shift,
            Math.Max(rules.MovedShare, budget.JudgedShare)
        );
        var descent = new Descent(problem, judged, start.Count) { Schedule = listed ? JudgedSchedule : null };

        // The search judges its start early. Lloyd is also taken to its end, so that the result is never above that.
        Partition? plain = null;
        void RunPlain() => plain = Lloyd.From(problem, start.Centers, rules, observer?.Silent);
        bool compares = !effort.TakesOneBreath;
        if (compares && listed && isCallersStart)
            RunPlain();
        descent.Run(start, observer: observer, ifLloydIsCutShort: compares ? RunPlain : null);
        var best = start.ToPartition(default);
        if (best.Cost == 0)
            return best with { Outcome = new((int)descent.Iterations, StopReason.NoChange) };

        var polished = PolishFrom(Search(descent, best, rng));
        if (plain?.Beats(polished) == true)
            polished = PolishFrom(plain.Centers);
        int iterations = (int)Math.Min(descent.Iterations + polished.Outcome.Iterations, int.MaxValue);
        return polished with { Outcome = polished.Outcome with { Iterations = iterations } };

        Partition PolishFrom(Centers from)
        {
            using var final = new Clustering(problem, from);
            return Polish(final, rng);
        }
    }

    /// <summary>
    /// The method without its search: down to a minimum of Hartigan's where that can run, and otherwise of Lloyd's.
    /// </summary>
    public Partition Polish(Clustering clustering, Rng rng)
    {
        if (effort.IsDraft)
            return Draft.Run(clustering, rules, rng, observer, notify);

        var problem = clustering.Problem;
        Outcome outcome;
        if (IsLarge(problem, clustering.Count))
        {
            var (rounds, sweeps) = ListedHartigan.Run(clustering, FinalSchedule, rules, observer);
            outcome = new(rounds + sweeps, default);
        }
        else
        {
            outcome = Lloyd.Run(clustering, rules, observer);
        }

        if (problem.Ranks.IsDistributed)
        {
            notify(
                "Hartigan's polish moves one row at a time, and was left out because the rows are on several ranks. "
                    + "The result is a Lloyd minimum."
            );
        }
        else if (problem.Distance.CenterFollowsSum)
        {
            var polished = SingleMoves.Hartigan(clustering, rules, observer);
            outcome = polished with { Iterations = outcome.Iterations + polished.Iterations };
        }
        return clustering.ToPartition(outcome);
    }

    private static bool IsLarge(Problem problem, int k) =>
        !problem.Ranks.IsDistributed
        && ListedHartigan.Suits(problem, k)
        && (problem.Tuning.Lists || Descent.WorkOfPass(problem, k) >= LargePassWork);

    private Centers Search(Descent descent, Partition best, Rng rng)
    {
        // The fast effort takes one breath, which mends the worst that a start can do. On large work it takes none.
        var budget = effort.Budget;
        long fastPasses = descent.Passes + (descent.Schedule is null ? 1 : 0);
        long passes = effort.TakesOneBreath
            ? fastPasses
            : Math.Max(budget.Passes(descent.PassWork), descent.Passes + 1);
        best = Breathing.Search(descent, best, Math.Min(passes, Math.Max(BreathingPasses, passes / 3)), rng, observer);
        int members = (int)Math.Min((passes - descent.Passes) / budget.PassesPerMember, budget.MostMembers);
        return members > 0 && best.Cost > 0
            ? Evolution.Search(descent, best, members, budget.Patience, passes, rng, observer)
            : best.Centers;
    }
}
