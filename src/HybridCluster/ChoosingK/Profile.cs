namespace HybridCluster;

/// <summary>A dip in the density between two peaks.</summary>
/// <param name="Significance">In standard errors, against the lower peak.</param>
/// <param name="Depth">One less the ratio of the valley's density to that peak's.</param>
internal readonly record struct Valley(double Significance, double Depth);

/// <summary>A histogram of rows along the line from one centre (at 0) to another (at 1), and the search for a valley in it.</summary>
internal sealed class Profile
{
    // The bins between the centres, and those beyond each.
    private const int Between = 24, Beyond = 8, Bins = Between + 2 * Beyond;

    /// <summary>How far the histogram reaches beyond each centre.</summary>
    public const double Reach = (double)Beyond / Between;

    private static ReadOnlySpan<int> Widths => [1, 2, 3, 4, 6, 8, 11, 15, 20];

    // Entry b + 1 holds bin b, and after Accumulate all bins up to b.
    private readonly double[] masses = new double[Bins + 1], squares = new double[Bins + 1];

    public void Add(double position, double weight)
    {
        double place = position * Between + Beyond;
        if (!(place >= 0 && place < Bins))
            return;
        masses[(int)place + 1] += weight;
        squares[(int)place + 1] += weight * weight;
    }

    /// <summary>The most significant valley between the centres. This ends the profile's use.</summary>
    public Valley Deepest()
    {
        for (int b = 0; b < Bins; b++)
            (masses[b + 1], squares[b + 1]) = (masses[b + 1] + masses[b], squares[b + 1] + squares[b]);

        Valley best = default;
        foreach (int width in Widths)
        {
            for (int start = Beyond + 1; start + width < Beyond + Between; start++)
            {
                var left = Against(start, width, 0, start);
                if (left.Significance <= best.Significance)
                    continue;
                var right = Against(start, width, start + width, Bins);
                if (right.Significance > best.Significance)
                    best = left.Significance < right.Significance ? left : right;
            }
        }
        return best;
    }

    // The valley against the best peak among the bins from first to end.
    private Valley Against(int start, int width, int first, int end)
    {
        double low = masses[start + width] - masses[start], lowSquares = squares[start + width] - squares[start];
        Valley best = default;
        foreach (int peakWidth in Widths)
        {
            double high = 0;
            int peak = 0;
            for (int b = first; b + peakWidth <= end; b++)
            {
                if (masses[b + peakWidth] - masses[b] > high)
                    (high, peak) = (masses[b + peakWidth] - masses[b], b);
            }
            if (high * width <= low * peakWidth)
                continue;

            // At equal densities the two windows share their rows as they share their widths: a binomial, whose likelihood
            // ratio is taken. With unequal weights, sum(w^2) / sum(w) of weight is worth one row.
            double total = high + low, even = total / (width + peakWidth);
            double ratio = high * Math.Log(high / (even * peakWidth)) + (low > 0 ? low * Math.Log(low / (even * width)) : 0);
            double significance = Math.Sqrt(2 * ratio * total / (lowSquares + squares[peak + peakWidth] - squares[peak]));
            if (significance > best.Significance)
                best = new(significance, 1 - low * peakWidth / (high * width));
        }
        return best;
    }
}
