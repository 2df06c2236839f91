using HybridCluster.Distances;

namespace HybridCluster.Refinements;

/// <summary>The cheapest cluster for one row, among those that it is shown in ascending order.</summary>
internal struct BestMove
{
    private readonly MoveEvaluator evaluator;
    private readonly int own;
    private double least = double.PositiveInfinity;
    private int cheapest = -1;

    /// <summary>The row must have influence, and must not be alone in its cluster.</summary>
    public BestMove(MoveEvaluator evaluator, int row, int own)
    {
        this.evaluator = evaluator;
        this.own = own;
        evaluator.Load(row, own);
    }

    public void Consider(int cluster)
    {
        if (cluster == own)
            return;
        double cost = evaluator.Joining(cluster);

        // Costs that differ only in their last digits count as a tie, which the first keeps.
        double toBeat = cheapest < 0 ? least : least - 1e-13 * Math.Abs(least);
        if (cost < toBeat)
        {
            least = cost;
            cheapest = cluster;
        }
    }

    /// <summary>That cluster, if moving there gains more than rounding could explain; otherwise -1.</summary>
    public readonly int Target()
    {
        if (cheapest < 0)
            return -1;
        double saved = evaluator.Leaving();
        if (!(least < saved))
            return -1;
        double noise = evaluator.Noise(saved, own) + evaluator.Noise(Math.Abs(least), cheapest);
        return saved - least > noise ? cheapest : -1;
    }
}
