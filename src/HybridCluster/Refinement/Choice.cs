namespace HybridCluster;

/// <summary>The cheapest cluster for one row, among those that it is shown in ascending order.</summary>
internal struct Choice
{
    private readonly Pricer pricer;
    private readonly int own;
    private double least = double.PositiveInfinity;
    private int cheapest = -1;

    /// <summary>The row must have influence, and must not be alone in its cluster.</summary>
    public Choice(Pricer pricer, int row, int own)
    {
        this.pricer = pricer;
        this.own = own;
        pricer.Load(row, own);
    }

    public void Consider(int cluster)
    {
        // Prices that differ only in their last digits count as a tie, which the first keeps.
        if (
            cluster != own
            && pricer.Joining(cluster) is var price
            && (cheapest < 0 ? price < least : price < least - 1e-13 * Math.Abs(least))
        )
        {
            least = price;
            cheapest = cluster;
        }
    }

    /// <summary>That cluster, if moving there gains more than rounding could explain; otherwise -1.</summary>
    public readonly int Target()
    {
        if (cheapest < 0)
            return -1;
        double saved = pricer.Leaving();
        return least < saved && saved - least > pricer.Noise(saved, own) + pricer.Noise(Math.Abs(least), cheapest)
            ? cheapest
            : -1;
    }
}
