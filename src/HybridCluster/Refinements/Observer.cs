using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Follows the outermost loops of a run: it tells the caller of each iteration, and keeps their checkpoints.
/// An iteration's cost is only worked out if somebody listens.
/// </summary>
internal sealed class Observer(
    IProgress<IterationStatistics>? progress,
    bool anyRankListens,
    Checkpoints? checkpoints,
    int restart
)
{
    private Problem? calibrated;
    private double scatter;

    /// <summary>For a loop that keeps checkpoints, but reports nothing.</summary>
    public Observer Silent => new(null, false, checkpoints, restart);

    /// <summary>Whether a report would reach anybody.</summary>
    public bool Listens => anyRankListens;

    /// <summary>Where a loop marks its state; null without checkpoints.</summary>
    public CheckpointStage? Enter(string name) => checkpoints?.Enter(name);

    public void Report(string stage, int iteration, double cost, long moved, double shift) =>
        progress?.Report(new(stage, restart, iteration, cost, moved, shift));

    /// <summary>Reports a clustering whose centres are those of its labels.</summary>
    public void Report(string stage, int iteration, Clustering clustering, long moved, double shift)
    {
        if (anyRankListens)
            Report(stage, iteration, Cost(clustering), moved, shift);
    }

    // Squared Euclidean cost = scatter about any point - sum of mass |centre - point|^2, which needs no pass once the
    // scatter is known.
    private double Cost(Clustering clustering)
    {
        var problem = clustering.Problem;
        if (problem.Distance is not Euclidean || clustering.Rule is not ClusterSums sums)
            return Compensated.Sum(clustering.ClusterCosts());
        Compensated between = default;
        Compensated rounding = default;
        for (int j = 0; j < clustering.Count; j++)
        {
            double square = DenseKernels.SquaredDistance(clustering.Centers[j], problem.Mean);
            between.Add(sums.Mass(j) * square);
            rounding.Add(
                sums.Mass(j)
                    * Math.Sqrt(square)
                    * Math.Sqrt(DenseKernels.Dot(clustering.Centers[j], clustering.Centers[j]))
            );
        }

        // The difference is trusted only while it keeps ten digits.
        if (calibrated == problem && scatter - between.Value > 1e-5 * (scatter + rounding.Value))
            return scatter - between.Value;
        double cost = Compensated.Sum(clustering.ClusterCosts());
        calibrated = problem;
        scatter = cost + between.Value;
        return cost;
    }
}
