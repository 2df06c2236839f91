using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Api;

/// <summary>
/// A checkpoint of format version 1 holds the loops of a default method that has changed since. Only its centres are of
/// use.
/// </summary>
internal static class ReleasedCheckpoint
{
    /// <summary>Empties such a checkpoint, and returns the cheapest k centres that it held; otherwise null.</summary>
    public static Centers? TakeCenters(
        Checkpoints? checkpoints,
        KMeansOptions options,
        Problem problem,
        int k,
        Action<string> notify
    )
    {
        if (options.Refinement != Refinement.Auto || checkpoints is not { FileVersion: 1 })
            return null;
        var stored = new List<Centers>();
        foreach (var stage in checkpoints.TakeRemainingStages())
        {
            stage.Resume(state =>
            {
                if (SkipToCenters(stage.Name, state))
                    stored.Add(state.ReadCenters(problem));
            });
        }
        var best = stored.Where(centers => centers.Count == k).MinBy(centers => Cost(problem, centers));
        if (best is not null)
        {
            notify(
                "The checkpoint is of an earlier version, whose default method differs. "
                    + "The fit went on from its best centres, so the result is not that of an unbroken run."
            );
        }
        return best;
    }

    private static double Cost(Problem problem, Centers centers)
    {
        var centerDistances = problem.Measure(centers);
        return Compensated.Sum(problem.ClusterCosts(centerDistances, NearestSearch.Label(problem, centerDistances)));
    }

    // Reads what each loop stored ahead of its best centres. Returns false for a loop that stored none.
    private static bool SkipToCenters(string stage, BinaryCodec state)
    {
        switch (stage)
        {
            case "seeding":
                return true;
            case "lloyd":
                state.ReadInt();
                state.ReadDouble();
                return true;
            case "breathing":
                state.ReadInt();
                state.ReadInt();
                state.ReadInt();
                return true;
            case "evolution":
                state.ReadArray<ulong>();
                state.ReadArray<long>();
                state.ReadInt();
                state.ReadDouble();
                return true;
            default:
                state.ReadInt();
                return stage == "hartigan" || stage.StartsWith("restarts", StringComparison.Ordinal);
        }
    }
}
