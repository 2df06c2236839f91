using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Seedings;

/// <summary>Rows drawn by weight, without replacement.</summary>
internal static class RandomRows
{
    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        var sampler = new RowSampler(problem);
        var centers = new Centers(k, problem.Rows.Columns);
        int count = 0;
        for (; count < k; count++)
        {
            if (!sampler.Draw(rng.NextDouble(), centers[count], out int row))
                break;
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            if (row >= 0)
                sampler.Remove(row);
        }
        return centers.First(count);
    }
}
