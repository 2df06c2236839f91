using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Refinements;

/// <summary>Batch k-means: give every row its nearest centre, move every centre to its rows, and repeat.</summary>
internal static class Lloyd
{
    /// <summary>However it stops, each row ends with its nearest centre.</summary>
    public static Outcome Run(Clustering clustering, StopRules rules, Observer? observer = null)
    {
        if (clustering.IsAssigned)
            clustering.Repair();
        var stage = observer?.Enter("lloyd");
        if (stage.ResumeFinished(clustering) is { } finished)
            return finished;

        var (iteration, moved) = Resume(clustering, stage) ?? (1, Assign(clustering, stage, 1));
        while (moved > 0)
        {
            stage?.Mark(state => Write(state, clustering, iteration, moved));
            double shift = clustering.Recenter();
            observer?.Report("lloyd", iteration, clustering, moved, shift);

            // A repaired centre has not settled, whatever the other rules say.
            var applicable = clustering.Repair() ? new StopRules(rules.MaxIterations) : rules;
            if (applicable.After(iteration, moved, clustering.Problem.RepresentedRows, shift) is { } reason)
                return Stop(clustering, stage, new(iteration, reason));
            iteration++;
            moved = Assign(clustering, stage, iteration);
        }
        observer?.Report("lloyd", iteration, clustering, moved: 0, shift: 0);
        return stage.Finish(clustering, new(iteration, StopReason.NoChange));
    }

    /// <summary>Runs from a copy of the centres.</summary>
    public static Partition From(Problem problem, Centers start, StopRules rules, Observer? observer = null)
    {
        using var clustering = new Clustering(problem, start.Clone());
        return clustering.ToPartition(Run(clustering, rules, observer));
    }

    // The last pass gives each row its nearest centre. At the iteration limit it may show that nothing was left to do.
    private static Outcome Stop(Clustering clustering, CheckpointStage? stage, Outcome outcome)
    {
        if (outcome.StopReason == StopReason.MaxIterations)
        {
            bool settled = clustering.Reassign() == 0;
            return stage.Finish(clustering, settled ? outcome with { StopReason = StopReason.NoChange } : outcome);
        }
        stage.Finish(clustering, outcome);
        clustering.Reassign();
        return outcome;
    }

    // The centres stay during a pass, so one that is cancelled can go on from the labels so far. Over several ranks the
    // writer lacks most of those.
    private static long Assign(Clustering clustering, CheckpointStage? stage, int iteration, long movedBefore = 0)
    {
        try
        {
            return movedBefore + clustering.Reassign();
        }
        catch (OperationCanceledException) when (stage is not null && !clustering.Problem.Ranks.IsDistributed)
        {
            long moved = movedBefore + clustering.MovedInPass;
            stage.Mark(
                state =>
                {
                    Write(state, clustering, iteration, moved);
                    state.WriteArray<int>(clustering.Labels);
                },
                LoopPoint.WithinStep
            );
            throw;
        }
    }

    private static void Write(BinaryCodec state, Clustering clustering, int iteration, long moved)
    {
        state.Write(iteration);
        state.Write((double)moved);
        state.Write(clustering.Centers);
    }

    // Brings the clustering to the end of the stored iteration's pass; null if none is stored.
    private static (int Iteration, long Moved)? Resume(Clustering clustering, CheckpointStage? stage)
    {
        (int, long)? resumed = null;
        stage?.Resume(state =>
        {
            int iteration = state.ReadInt();
            long moved = (long)state.ReadDouble();
            clustering.Place(state.ReadCenters(clustering.Problem));
            if (stage.Point == LoopPoint.WithinStep)
            {
                clustering.Adopt(state.ReadArray<int>());
                moved = Assign(clustering, stage, iteration, moved);
            }
            else
            {
                clustering.Reassign();
            }
            resumed = (iteration, moved);
        });
        return resumed;
    }
}
