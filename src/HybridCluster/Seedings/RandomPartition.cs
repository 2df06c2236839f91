using HybridCluster.Assignment;
using HybridCluster.Execution;

namespace HybridCluster.Seedings;

/// <summary>A uniformly random cluster for each row.</summary>
internal static class RandomPartition
{
    public static int[] Labels(Problem problem, int k, Rng rng)
    {
        // Rows are numbered among those with weight, over all ranks, so that neither zero weights nor the sharing of
        // rows changes the draw.
        int[] labels = new int[problem.Rows.Count];
        int counted = 0;
        for (int i = 0; i < labels.Length; i++)
            counted += problem.Rows.Weight(i) > 0 ? 1 : 0;
        long number = problem.Ranks.For(counted).FirstRow;
        for (int i = 0; i < labels.Length; i++)
            labels[i] = problem.Rows.Weight(i) > 0 ? rng.Fork(number++).Next(k) : 0;
        return labels;
    }
}
