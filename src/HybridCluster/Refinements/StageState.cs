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

    /// <summary>The labels are left out: they are the nearest centres.</summary>
    public static void Write(this BinaryCodec bytes, Partition partition)
    {
        bytes.Write(partition.Centers);
        bytes.WriteArray<double>(partition.ClusterCosts);
        bytes.WriteArray([partition.Outcome.Iterations, (int)partition.Outcome.StopReason]);
    }

    public static Partition ReadPartition(this BinaryCodec bytes, Problem problem)
    {
        var centers = bytes.ReadCenters(problem);
        var costs = bytes.ReadArray<double>();
        var outcome = bytes.ReadArray<int>();
        return new(
            centers,
            NearestSearch.Label(problem, problem.Measure(centers)),
            costs,
            new(outcome[0], (StopReason)outcome[1])
        );
    }
}
