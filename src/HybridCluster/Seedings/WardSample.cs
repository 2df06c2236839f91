using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster.Seedings;

/// <summary>Ward's agglomerative clustering of a random sample.</summary>
internal static class WardSample
{
    // The sample is held dense, and merging it takes its size squared times the columns.
    private const double UsualWork = 4e9;

    public static Centers Seed(Problem problem, int k, int? size, Rng rng)
    {
        double affordable = Math.Min(2000, Math.Sqrt(UsualWork / problem.Rows.Columns));
        int usual = (int)Math.Max(Math.Min(2L * k, int.MaxValue), affordable);
        int[] sample = UniformSample.Rows(problem, Math.Max(size ?? usual, k), rng);
        var points = new Centers(sample.Length, problem.Rows.Columns);
        double[] masses = new double[sample.Length];
        for (int s = 0; s < sample.Length; s++)
        {
            problem.Distance.CenterAt(problem.Rows[sample[s]], points[s]);
            masses[s] = problem.Rows.Weight(sample[s]);
        }
        var centers = Agglomeration.Merge(problem.Distance, problem.Workers, points, masses, k).Centers;
        for (int j = 0; j < centers.Count; j++)
            problem.Soften(centers[j]);
        return centers;
    }
}
