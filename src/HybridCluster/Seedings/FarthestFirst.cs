using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Seedings;

/// <summary>A random row, and then always the row farthest from the centres so far.</summary>
internal static class FarthestFirst
{
    /// <summary>
    /// If the sample has too few distinct rows, the last centre is repeated, and the refinement's repair moves the
    /// copies.
    /// </summary>
    public static Centers SeedFromSample(Problem problem, int k, int size, Rng rng)
    {
        var found = Seed(UniformSample.Of(problem, Math.Max(size, k), rng), k, rng);
        return found.Select([.. Enumerable.Range(0, k).Select(j => Math.Min(j, found.Count - 1))]);
    }

    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        var centers = new Centers(k, problem.Rows.Columns);
        var sampler = new RowSampler(problem);
        if (!sampler.Draw(rng.NextDouble(), centers[0], out int row))
            return centers.First(0);

        // A chosen row is set to 0, because a softened centre does not lie exactly on it.
        double[] nearest = sampler.Chances;
        foreach (ref double distance in nearest.AsSpan())
            distance = distance > 0 ? double.PositiveInfinity : 0;
        for (int count = 1; count < k; count++)
        {
            if (row >= 0)
                nearest[row] = 0;
            var last = problem.Measure(centers.Select([count - 1]));
            problem.Workers.For(problem.RowBlocks, (start, end) =>
            {
                for (int i = start; i < end; i++)
                    nearest[i] = nearest[i] > 0 ? Math.Min(nearest[i], last.Distance(problem.Rows[i], 0)) : 0;
            });

            double own = DenseKernels.LargestMagnitude(nearest);
            double[] farthest = problem.Ranks.Gather(own);
            int owner = Array.IndexOf(farthest, DenseKernels.LargestMagnitude(farthest));
            if (farthest[owner] == 0)
                return centers.First(count);
            row = owner == problem.Ranks.Rank ? Array.IndexOf(nearest, own) : -1;
            if (row >= 0)
                problem.Distance.CenterAt(problem.Rows[row], centers[count]);
            problem.Ranks.Broadcast(centers[count], owner);
            problem.Soften(centers[count]);
        }
        return centers;
    }
}
