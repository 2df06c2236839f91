using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Distances;

/// <summary>
/// What moving one row does to the total cost, by the closed form of Slonim, Aharoni and Crammer: a row x of weight w
/// that joins a cluster of mass m and centre c adds w d(x, c+) + m d(c, c+), where c+ is the centre afterwards.
/// </summary>
internal abstract class MoveCosts(Rows rows, ClusterSums sums)
{
    /// <summary>
    /// A move cost's relative rounding error, with room to spare: a move must gain more, so ties never cycle.
    /// </summary>
    protected const double Rounding = 1e-13;

    protected Rows Rows { get; } = rows;

    protected ClusterSums Sums { get; } = sums;

    /// <summary>A new evaluator, for one thread.</summary>
    public abstract MoveEvaluator NewEvaluator();

    /// <summary>Called before each iteration, to take in sums that are new or were built afresh.</summary>
    public virtual void Restart(WorkerPool workers) { }

    /// <summary>Moves a row in the sums, and in whatever the move costs follow from.</summary>
    public virtual void Move(int row, int from, int to, int[] labels) => Sums.Transfer(row, from, to, labels);

    /// <summary>
    /// The pull p of a cluster on rows, for distances that have one: joining costs at least w d(x, c) p / (p + w),
    /// and leaving saves at most w d(x, c) p / (p - w). NaN where no such bounds hold.
    /// </summary>
    public virtual double Pull(int cluster) => double.NaN;
}

/// <summary>Works out the costs of the moves of one row at a time.</summary>
internal abstract class MoveEvaluator
{
    /// <summary>Takes up a row that has influence.</summary>
    public abstract void Load(int row, int own);

    /// <summary>What the row adds to the cost by joining a cluster other than its own.</summary>
    public abstract double Joining(int cluster);

    /// <summary>What the row saves by leaving its cluster, which has other rows too.</summary>
    public abstract double Leaving();

    /// <summary>How much a cost of this size, for this row and cluster, may be off by rounding.</summary>
    public abstract double Noise(double cost, int cluster);

    /// <summary>The factor w m / (m ± w) by which a quadratic distance, and so its error, enters the cost.</summary>
    protected static double Gain(ClusterSums sums, int cluster, double weight, bool isLeaving)
    {
        double mass = sums.Mass(cluster);
        return weight * (mass / (isLeaving ? sums.MassWithout(cluster, weight) : mass + weight));
    }
}
