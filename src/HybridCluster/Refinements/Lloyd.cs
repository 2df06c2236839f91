using HybridCluster.Assignment;
using HybridCluster.Data;

namespace HybridCluster.Refinements;

/// <summary>Batch k-means: give every row its nearest centre, move every centre to its rows, and repeat.</summary>
internal static class Lloyd
{
    /// <summary>However it stops, each row ends with its nearest centre.</summary>
    public static Outcome Run(Clustering clustering, StopRules rules, Observer? observer = null)
    {
        if (clustering.IsAssigned)
            clustering.Repair();
        int iteration = 1;
        long? resumedMoves = null;
        var stage = observer?.Enter("lloyd");
        stage?.Resume(state =>
        {
            iteration = state.ReadInt();
            resumedMoves = (long)state.ReadDouble();
            clustering.Place(state.ReadCenters(clustering.Problem));
            clustering.Reassign();
        });
        for (; ; iteration++, resumedMoves = null)
        {
            long moved = resumedMoves ?? clustering.Reassign();
            stage?.Mark(state =>
            {
                state.Write(iteration);
                state.Write((double)moved);
                state.Write(clustering.Centers);
            });
            double shift = moved == 0 ? 0 : clustering.Recenter();
            observer?.Report("lloyd", iteration, clustering, moved, shift);
            if (moved == 0)
                return new(iteration, StopReason.NoChange);

            // A repaired centre has not settled, whatever the other rules say.
            var applicable = clustering.Repair() ? new StopRules(rules.MaxIterations) : rules;
            if (applicable.After(iteration, moved, clustering.Problem.Ranks.TotalRows, shift) is { } reason)
                return new(
                    iteration,
                    clustering.Reassign() == 0 && reason == StopReason.MaxIterations ? StopReason.NoChange : reason
                );
        }
    }

    /// <summary>Runs from a copy of the centres.</summary>
    public static Partition From(Problem problem, Centers start, StopRules rules, Observer? observer = null)
    {
        using var clustering = new Clustering(problem, start.Clone());
        return clustering.ToPartition(Run(clustering, rules, observer));
    }
}
