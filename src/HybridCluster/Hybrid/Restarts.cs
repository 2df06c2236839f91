using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster.Hybrid;

/// <summary>Runs from several starts, of which all of the cheapest is kept.</summary>
internal static class Restarts
{
    /// <param name="problem">The rows.</param>
    /// <param name="count">The number of runs.</param>
    /// <param name="checkpoints">Where to keep the progress, if anywhere.</param>
    /// <param name="name">The stage's name there.</param>
    /// <param name="streams">Each run draws from its own fork of this.</param>
    /// <param name="seed">Makes a start.</param>
    /// <param name="refine">Improves a start, given the run's number.</param>
    public static Partition Best(
        Problem problem,
        int count,
        Checkpoints? checkpoints,
        string name,
        Rng streams,
        Func<Rng, Clustering> seed,
        Func<Clustering, Rng, int, Partition> refine
    )
    {
        Partition? best = null;
        int restart = 0;
        using var stage = checkpoints?.Enter(name);
        stage?.Resume(state => (restart, best) = (state.ReadInt(), state.ReadPartition(problem)));
        while (restart < count)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            var rng = streams.Fork(restart);
            using var start = Seed(problem, checkpoints, rng, seed);
            var partition = refine(start, rng, restart);
            restart++;
            best = best is null || partition.Beats(best) ? partition : best;
            checkpoints?.ReturnTo(stage!);
            stage?.Hold(state =>
            {
                state.Write(restart);
                state.Write(best);
            });
        }
        return best!;
    }

    // A start from a partition is quicker to draw again than to store.
    private static Clustering Seed(Problem problem, Checkpoints? checkpoints, Rng rng, Func<Rng, Clustering> seed)
    {
        using var stage = checkpoints?.Enter("seeding");
        Centers? saved = null;
        stage?.Resume(state =>
        {
            saved = state.ReadCenters(problem);
            state.Read(rng);
        });
        var start = saved is null ? seed(rng) : new Clustering(problem, saved);
        if (saved is null && !start.IsAssigned)
        {
            stage?.Hold(state =>
            {
                state.Write(start.Centers);
                state.Write(rng);
            });
        }
        return start;
    }
}
