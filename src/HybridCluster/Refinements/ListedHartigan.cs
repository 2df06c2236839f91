using HybridCluster.Assignment;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Hartigan's method for many centres. In each round, one pass over all centres gives each row its nearest and lists a
/// few more. Then sweeps of single moves look at those alone, for a small part of a pass each. It ends near a minimum,
/// not at one. On several ranks, each moves its own rows against the others' sums of the last sweep.
/// </summary>
internal sealed class ListedHartigan : IDisposable
{
    // With fewer centres, or less work for each row, a pass over all of them costs little more than a sweep.
    private const int LeastCenters = 64;
    private const long LeastCenterValues = 1 << 14;

    // Once a sweep moves one row for this many centres, passes over the moved centres alone are as cheap, and exact.
    private const int CentersForEachMove = 16;

    private readonly Clustering clustering;
    private readonly StopRules rules;
    private readonly Observer? observer;

    private readonly CandidateLists lists;

    private int sweeps;

    private ListedHartigan(Clustering clustering, StopRules rules, Observer? observer)
    {
        this.clustering = clustering;
        this.rules = rules;
        this.observer = observer;

        lists = new CandidateLists(clustering.Search.Filter);
    }

    /// <summary>It depends on the shape alone, since the lists steer the result.</summary>
    public static bool Suits(Problem problem, int k)
    {
        if (!problem.Distance.HasEuclideanBounds || problem.Rows.IsSparse || k <= CandidateLists.Length)
            return false;
        return problem.Tuning.Lists || (k >= LeastCenters && (long)k * problem.Rows.Columns >= LeastCenterValues);
    }

    /// <summary>Every row ends with its nearest centre.</summary>
    /// <param name="clustering">Only its centres matter.</param>
    /// <param name="schedule">The most sweeps of each round.</param>
    /// <param name="rules">They end a round. The limit of iterations counts all sweeps.</param>
    /// <param name="observer">Is told of each sweep.</param>
    /// <returns>The rounds and the sweeps that were made.</returns>
    public static (int Rounds, int Sweeps) Run(
        Clustering clustering,
        ReadOnlySpan<int> schedule,
        StopRules rules,
        Observer? observer
    )
    {
        int rounds;
        int sweeps;
        using (var run = new ListedHartigan(clustering, rules, observer))
        {
            rounds = run.Rounds(schedule);
            sweeps = run.sweeps;
        }
        clustering.Reassign();
        return (rounds, sweeps);
    }

    public void Dispose() => lists.Dispose();

    // A round starts from the centres alone, so they are all that a checkpoint needs.
    private int Rounds(ReadOnlySpan<int> schedule)
    {
        int round = 0;
        bool settled = false;
        using var stage = observer?.Enter("listed hartigan");
        stage?.Resume(state =>
        {
            round = state.ReadInt();
            sweeps = state.ReadInt();
            settled = state.ReadInt() != 0;
            clustering.Place(state.ReadCenters(clustering.Problem));
        });
        clustering.ForgetBounds();

        int[] nearest = GC.AllocateUninitializedArray<int>(clustering.Labels.Length);
        while (round < schedule.Length && sweeps < rules.MaxIterations && !settled)
        {
            lists.Build(nearest);
            clustering.Adopt(nearest);
            clustering.Recenter();
            settled = Sweep(schedule[round]);
            settled &= !clustering.Repair();
            round++;
            stage?.Hold(State([round, sweeps, settled ? 1 : 0]));
        }
        return round;
    }

    // Returns whether the new lists gave so little that another round is not worth its pass.
    private bool Sweep(int most)
    {
        const int FewSweeps = 8;
        var problem = clustering.Problem;

        // Move costs follow single moves only, and the round has begun with many at once.
        var moveCosts = SingleMoves.HartiganCosts(clustering);
        var finder = new ListedMoveFinder(clustering, moveCosts, lists);
        for (int sweep = 1; sweep <= most; sweep++)
        {
            var before = rules.Shift > 0 || observer is not null ? clustering.Centers.Clone() : null;
            moveCosts.Restart(problem.Workers);
            long moved = SingleMoves.MoveAll(clustering, moveCosts, finder.Find(), againstAll: false, lists.Forget);
            moved = (long)problem.Ranks.Sum(moved);
            clustering.Recenter();
            sweeps++;
            double shift = before is null ? 0 : DenseKernels.SquaredDistance(before.Values, clustering.Centers.Values);
            observer?.Report("hartigan", sweeps, clustering, moved, shift);
            if (
                moved <= clustering.Count / CentersForEachMove
                || rules.After(sweeps, moved, problem.RepresentedRows, shift) is not null
            )
                return sweep <= FewSweeps;
        }
        return false;
    }

    private Action<BinaryCodec> State(int[] counters)
    {
        var centers = clustering.Centers.Clone();
        return state =>
        {
            state.WriteRaw<int>(counters);
            state.Write(centers);
        };
    }
}
