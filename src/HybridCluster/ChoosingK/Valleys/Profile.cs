namespace HybridCluster.ChoosingK;

/// <summary>A dip in the density between two peaks. The default is none.</summary>
/// <param name="Significance">In standard errors, against the weaker peak.</param>
/// <param name="Depth">One less the ratio of the valley's density to that peak's.</param>
internal readonly record struct Valley(double Significance, double Depth);

/// <summary>
/// A histogram of points along the line from one centre (at 0) to another (at 1), and the search for a valley in it.
/// </summary>
internal sealed class Profile
{
    /// <summary>How far the histogram reaches beyond each centre.</summary>
    public const double Reach = (double)Beyond / Between;

    // The bins between the centres, and those beyond each.
    private const int Between = 16;
    private const int Beyond = 5;
    private const int Bins = Between + 2 * Beyond;

    // The width, in bins, of a window on each centre in which even three points are a peak.
    private const double Core = 0.625;

    // Entry b + 1 holds bin b, and once they are summed, all bins up to b.
    private readonly double[] masses = new double[Bins + 1];
    private readonly double[] squares = new double[Bins + 1];
    private Window firstCore = new(0, 0, Core);
    private Window secondCore = new(0, 0, Core);

    // Few windows are tried, and no narrow valleys, since every one is another chance of a false find.
    private static ReadOnlySpan<int> ValleyWidths => [4, 6, 9, 12, 14];

    private static ReadOnlySpan<int> PeakWidths => [2, 4, 6, 9];

    public void Add(double position, double weight)
    {
        double place = position * Between + Beyond;
        if (!(place >= 0 && place < Bins))
            return;
        masses[(int)place + 1] += weight;
        squares[(int)place + 1] += weight * weight;
        double fromCenter = Math.Abs(Math.Abs(position - 0.5) - 0.5);
        if (fromCenter < Core / (2 * Between))
        {
            ref var core = ref position < 0.5 ? ref firstCore : ref secondCore;
            core = new(core.Mass + weight, core.Squares + weight * weight, Core);
        }
    }

    /// <summary>
    /// The most significant valley between the centres, or the given one if that is more so. This ends the profile's
    /// use.
    /// </summary>
    public Valley Deepest(Valley best)
    {
        for (int b = 0; b < Bins; b++)
        {
            masses[b + 1] += masses[b];
            squares[b + 1] += squares[b];
        }
        foreach (int width in ValleyWidths)
        {
            for (int start = Beyond + 1; start + width < Beyond + Between; start++)
            {
                var low = At(start, width);
                var left = Against(low, firstCore, Beyond, 0, start, best.Significance);
                if (left.Significance == 0)
                    continue;
                var right = Against(low, secondCore, Beyond + Between, start + width, Bins, best.Significance);
                if (right.Significance > 0)
                    best = left.Significance < right.Significance ? left : right;
            }
        }
        return best;
    }

    // At equal densities two windows share their points as they share their widths: a binomial, whose significance is
    // the root of twice the log of its likelihood ratio. With unequal weights, sum(w^2) / sum(w) of weight is worth one
    // point.
    private static Valley Compare(Window low, Window high, double floor)
    {
        // Twice that log is at most twice Pearson's statistic, which is quicker.
        double excess = high.Mass * low.Width - low.Mass * high.Width;
        double squares = high.Squares + low.Squares;
        if (excess <= 0 || !(squares > 0) || 2 * excess * excess <= floor * floor * squares * high.Width * low.Width)
            return default;
        double total = high.Mass + low.Mass;
        double even = total / (low.Width + high.Width);
        double logRatio =
            high.Mass * Math.Log(high.Mass / (even * high.Width))
            + (low.Mass > 0 ? low.Mass * Math.Log(low.Mass / (even * low.Width)) : 0);
        double significance = Math.Sqrt(2 * logRatio * total / squares);
        return significance > floor ? new(significance, excess / (high.Mass * low.Width)) : default;
    }

    // The valley against the best peak that touches a centre and lies from first to end, if that is more significant
    // than the floor.
    private Valley Against(Window low, Window core, int center, int first, int end, double floor)
    {
        var best = Compare(low, core, floor);
        foreach (int width in PeakWidths)
        {
            Window high = default;
            for (int start = Math.Max(first, center - width); start <= center && start + width <= end; start++)
            {
                var window = At(start, width);
                if (window.Mass > high.Mass)
                    high = window;
            }
            var valley = Compare(low, high, Math.Max(floor, best.Significance));
            if (valley.Significance > 0)
                best = valley;
        }
        return best;
    }

    private Window At(int start, int width) =>
        new(masses[start + width] - masses[start], squares[start + width] - squares[start], width);

    private readonly record struct Window(double Mass, double Squares, double Width);
}
