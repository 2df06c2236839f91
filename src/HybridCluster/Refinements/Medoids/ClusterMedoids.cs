using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Moves each centre to the row of its cluster that serves the cluster best, where labels are not free to follow a
/// swap. It tries the rows nearest to the distance's own centre, which for a squared distance include the best.
/// </summary>
internal sealed class ClusterMedoids : CenterRule, IDisposable
{
    private const int MostTried = 32;

    private readonly Problem problem;
    private readonly CenterRule freeRule;
    private readonly CenterDistances freeCenters;

    public ClusterMedoids(Problem problem, Centers start)
        : base(start.Count)
    {
        this.problem = problem;
        freeRule = problem.Distance.NewCenterRule(problem.Rows, problem.Workers, problem.Ranks, start.Count);
        freeCenters = problem.Measure(start.Clone());
    }

    public override void Apply(Move[] moves, int count) => freeRule.Apply(moves, count);

    public override void Recenter(CenterDistances centerDistances, int[] labels, double[] shifts)
    {
        freeRule.Recenter(freeCenters, labels, shifts);
        var members = new Membership(labels, Sizes.Length);
        var better = new double[]?[Sizes.Length];
        problem.Workers.For(Sizes.Length, 2L * MostTried * labels.Length * problem.Rows.MeanLength, (cluster, _) =>
            better[cluster] = BetterMedoid(centerDistances, cluster, members[cluster].ToArray())
        );

        var centers = centerDistances.Centers;
        for (int cluster = 0; cluster < Sizes.Length; cluster++)
        {
            Sizes[cluster] = freeRule.Sizes[cluster];
            shifts[cluster] = 0;
            if (better[cluster] is not { } medoid || IsAmong(centers, medoid))
                continue;
            shifts[cluster] = DenseKernels.SquaredDistance(medoid, centers[cluster]);
            medoid.CopyTo(centers[cluster]);
            centerDistances.Refresh(cluster);
        }
    }

    public void Dispose() => (freeRule as IDisposable)?.Dispose();

    private static bool IsAmong(Centers centers, double[] medoid) =>
        Enumerable.Range(0, centers.Count).Any(j => centers[j].SequenceEqual(medoid));

    private double[]? BetterMedoid(CenterDistances centerDistances, int cluster, int[] members)
    {
        int[] usable = Array.FindAll(members, row => problem.Influence(row) > 0);
        int[] ranked = Ranking.Ascending(Array.ConvertAll(usable, row => Centrality(cluster, row)));
        int[] tried = [.. ranked.Take(MostTried).Select(place => usable[place])];
        var trials = problem.Alone().Measure(Medoids.CentersAt(problem, tried));

        double[]? best = null;
        double least = Cost(members, centerDistances, cluster) * (1 - 1e-11);
        for (int trial = 0; trial < tried.Length; trial++)
        {
            double cost = Cost(members, trials, trial);
            if (cost < least)
            {
                least = cost;
                best = trials.Centers[trial].ToArray();
            }
        }
        return best;
    }

    // The mean of rows of distances holds, in each row's column, what that row would cost as the medoid.
    private double Centrality(int cluster, int row) =>
        problem.Distance is Precomputed
            ? freeCenters.Centers[cluster][problem.Rows.Source(row)]
            : freeCenters.Distance(problem.Rows[row], cluster);

    private double Cost(int[] members, CenterDistances centerDistances, int center)
    {
        problem.Workers.Cancellation.ThrowIfCancellationRequested();
        double cost = 0;
        foreach (int row in members)
            cost += Math.Min(centerDistances.Distance(problem.Rows[row], center), problem.StandInForInfinity);
        return cost;
    }
}
