using System.Runtime.CompilerServices;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Hartigan's method and online Lloyd: move one row at a time, and update both centres at once. They differ only in
/// what they take a move to cost. An iteration first finds, on all threads, the rows that would gain under the centres
/// as they stand. Then it takes those in order, evaluates each again, and moves it if it still gains. It ends when no
/// row would gain.
/// </summary>
internal static class SingleMoves
{
    // The second evaluation looks only at the cluster that the first one chose, except in the first iteration, which
    // can change the centres beyond recognition. Even then it does with more clusters than this.
    private const int MostClustersEvaluatedAgain = 64;

    /// <summary>The distance must have move costs, and all rows must be on this rank.</summary>
    public static Outcome Hartigan(Clustering clustering, StopRules rules, Observer? observer = null) =>
        Run("hartigan", clustering, HartiganCosts(clustering), rules, observer);

    public static MoveCosts HartiganCosts(Clustering clustering) =>
        clustering.Problem.Distance.MoveCosts(
            clustering.Problem.Rows,
            (ClusterSums)clustering.Rule,
            clustering.CenterDistances
        )!;

    /// <summary>
    /// Makes those of the proposed moves that still gain when their turn comes, and returns how many.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public static long MoveAll(
        Clustering clustering,
        MoveCosts moveCosts,
        List<Move> proposals,
        bool againstAll,
        Action<int> onMoved
    )
    {
        var problem = clustering.Problem;
        var evaluator = moveCosts.NewEvaluator();
        long moved = 0;
        for (int p = 0; p < proposals.Count; p++)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            problem.Rows.Prefetch(proposals[Math.Min(p + 1, proposals.Count - 1)].Row);
            var proposal = proposals[p];
            int target = Confirm(clustering, evaluator, proposal, againstAll);
            if (target < 0)
                continue;
            clustering.Labels[proposal.Row] = target;
            moveCosts.Move(proposal.Row, proposal.From, target, clustering.Labels);
            onMoved(proposal.Row);
            moved += problem.Copies(proposal.Row);
        }
        return moved;
    }

    /// <summary>The centres must follow the sums, and all rows must be on this rank.</summary>
    public static Outcome Online(Clustering clustering, StopRules rules, Observer? observer = null) =>
        Run(
            "online",
            clustering,
            new CenterMoveCosts(
                clustering.Problem.Rows,
                (ClusterSums)clustering.Rule,
                clustering.CenterDistances,
                centersFollow: false
            ),
            rules,
            observer
        );

    private static Outcome Run(
        string stage,
        Clustering clustering,
        MoveCosts moveCosts,
        StopRules rules,
        Observer? observer
    )
    {
        Prepare(clustering);
        int iteration = 1;
        var marks = observer?.Enter(stage);
        if (marks.ResumeFinished(clustering) is { } finished)
            return finished;
        marks?.Resume(state =>
        {
            iteration = state.ReadInt();
            clustering.Place(state.ReadCenters(clustering.Problem));
            clustering.Adopt(state.ReadArray<int>());
            clustering.Recenter();
        });

        var finder = new MoveFinder(clustering, moveCosts);
        var before = rules.Shift > 0 || observer is not null ? clustering.Centers.Clone() : null;
        for (; ; iteration++)
        {
            marks?.Mark(WriteState);
            moveCosts.Restart(clustering.Problem.Workers);
            bool againstAll = iteration == 1 && clustering.Count <= MostClustersEvaluatedAgain;
            long moved = MoveAll(clustering, moveCosts, finder.Find(), againstAll, finder.Forget);
            clustering.Recenter();
            double shift = before is null ? 0 : DenseKernels.SquaredDistance(before.Values, clustering.Centers.Values);
            if (before is not null)
                clustering.Centers.Values.CopyTo(before.Values, 0);
            observer?.Report(stage, iteration, clustering, moved, shift);

            var stop =
                moved == 0
                    ? StopReason.NoChange
                    : rules.After(iteration, moved, clustering.Problem.RepresentedRows, shift);
            if (stop is not { } reason)
                continue;

            // Labels must be nearest centres.
            clustering.ForgetBounds();
            if (reason != StopReason.NoChange)
            {
                var outcome = marks.Finish(clustering, new(iteration, reason));
                clustering.Reassign();
                return outcome;
            }

            // After convergence that can only move rows on ties, and rows without weight.
            marks?.Mark(WriteState);
            if (clustering.Reassign() > 0)
            {
                clustering.Recenter();
                reason = Lloyd.Run(clustering, new StopRules(rules.MaxIterations)).StopReason;
            }
            return marks.Finish(clustering, new(iteration, reason));
        }

        void WriteState(BinaryCodec state)
        {
            state.Write(iteration);
            state.Write(clustering.Centers);
            state.WriteArray<int>(clustering.Labels);
        }
    }

    // Every row gets a cluster, every cluster a row if there are enough, and every centre is that of its rows.
    private static void Prepare(Clustering clustering)
    {
        if (!clustering.IsAssigned)
            clustering.Reassign();
        clustering.Recenter();
        for (int round = 0; round < clustering.Count && clustering.Repair(); round++)
        {
            clustering.Reassign();
            clustering.Recenter();
        }
    }

    private static int Confirm(Clustering clustering, MoveEvaluator evaluator, Move proposal, bool againstAll)
    {
        if (((ClusterSums)clustering.Rule).Members(proposal.From) < 2)
            return -1;
        var bestMove = new BestMove(evaluator, proposal.Row, proposal.From);
        if (!againstAll)
            bestMove.Consider(proposal.To);
        for (int j = 0; againstAll && j < clustering.Count; j++)
            bestMove.Consider(j);
        return bestMove.Target();
    }
}
