namespace HybridCluster;

/// <summary>How the loops' states are written to a checkpoint, and read back.</summary>
internal static class StageState
{
    public static void Write(this ModelBytes bytes, Rng rng) => bytes.WriteArray([rng.State]);

    public static void Read(this ModelBytes bytes, Rng rng) => rng.State = bytes.ReadArray<ulong>()[0];

    public static void Write(this ModelBytes bytes, Centers centers) => bytes.WriteArray<double>(centers.Values);

    public static Centers ReadCenters(this ModelBytes bytes, Problem problem) =>
        new(bytes.ReadArray<double>(), problem.Rows.Columns);

    /// <summary>The labels are left out: they are the nearest centres.</summary>
    public static void Write(this ModelBytes bytes, Partition partition)
    {
        bytes.Write(partition.Centers);
        bytes.WriteArray<double>(partition.ClusterCosts);
        bytes.WriteArray([partition.Outcome.Iterations, (int)partition.Outcome.StopReason]);
    }

    public static Partition ReadPartition(this ModelBytes bytes, Problem problem)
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
