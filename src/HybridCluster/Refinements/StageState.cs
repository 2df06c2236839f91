using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Refinements;

/// <summary>How the loops' states are written to a checkpoint, and read back.</summary>
internal static class StageState
{
    public static void Write(this BinaryCodec bytes, Rng rng) => bytes.WriteArray([rng.State]);

    public static void Read(this BinaryCodec bytes, Rng rng) => rng.State = bytes.ReadArray<ulong>()[0];

    public static void Write(this BinaryCodec bytes, Centers centers) => bytes.WriteArray<double>(centers.Values);

    public static Centers ReadCenters(this BinaryCodec bytes, Problem problem) =>
        new(bytes.ReadArray<double>(), problem.Rows.Columns);

    /// <summary>The labels are left out where they are the nearest centres.</summary>
    public static void Write(this BinaryCodec bytes, Partition partition)
    {
        bytes.Write(partition.Centers);
        bytes.WriteArray<double>(partition.ClusterCosts);
        var (iterations, stopReason) = partition.Outcome;
        bytes.WriteArray([iterations, (int)stopReason, .. partition.IsUnderLimits ? partition.Labels : []]);
    }

    /// <summary>
    /// Keeps a loop's last centres, to which it must assign the rows, and returns the outcome.
    /// </summary>
    public static Outcome Finish(this CheckpointStage? stage, Clustering clustering, Outcome outcome)
    {
        stage?.Hold(
            state =>
            {
                state.Write(clustering.Centers);
                state.Write(outcome);
            },
            LoopPoint.Finished
        );
        stage?.Dispose();
        return outcome;
    }

    /// <summary>If the loop had finished, puts the clustering where it ended and returns the outcome.</summary>
    public static Outcome? ResumeFinished(this CheckpointStage? stage, Clustering clustering)
    {
        if (stage?.Point != LoopPoint.Finished)
            return null;
        Outcome? outcome = null;
        stage.Resume(state =>
        {
            clustering.Place(state.ReadCenters(clustering.Problem));
            outcome = state.ReadOutcome();
        });
        clustering.ForgetBounds();
        clustering.Reassign();
        return outcome;
    }

    public static Partition ReadPartition(this BinaryCodec bytes, Problem problem)
    {
        var centers = bytes.ReadCenters(problem);
        var costs = bytes.ReadArray<double>();
        int[] values = bytes.ReadArray<int>();
        bool hasLabels = values.Length > 2;
        int[] labels = hasLabels ? values[2..] : NearestSearch.Label(problem, problem.Measure(centers));
        return new(centers, labels, costs, new(values[0], (StopReason)values[1])) { IsUnderLimits = hasLabels };
    }

    private static void Write(this BinaryCodec bytes, Outcome outcome) =>
        bytes.WriteArray([outcome.Iterations, (int)outcome.StopReason]);

    private static Outcome ReadOutcome(this BinaryCodec bytes)
    {
        int[] values = bytes.ReadArray<int>();
        return new(values[0], (StopReason)values[1]);
    }
}
