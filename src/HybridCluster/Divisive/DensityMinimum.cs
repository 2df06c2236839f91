namespace HybridCluster.Divisive;

/// <summary>
/// A minimum of the density along a line: a position whose density is below that of both its neighbours.
/// </summary>
/// <param name="Density">The density there.</param>
/// <param name="Threshold">
/// The product with the direction at which to cut. The point at the minimum stays with its nearer neighbour.
/// </param>
internal sealed record DensityMinimum(double Density, double Threshold)
{
    // Nearer than this, in bandwidths, two densities differ in their last digits only, and the slope tells better which
    // is higher.
    private const double Near = 1e-4;

    // What rounding can do to a density and to a slope, as shares of the density. Smaller differences are ties.
    private const double DensityNoise = 4e-14;
    private const double SlopeNoise = 1e-11;

    /// <summary>
    /// The lowest minimum that leaves enough rows on both sides, the first of equals; null if there is none.
    /// </summary>
    public static DensityMinimum? Deepest(SortedProjection line, int minSize, CancellationToken cancellation)
    {
        var x = line.Positions;
        if (x.Length < 3 || !(line.Bandwidth > 1e-300))
            return null;
        var (densities, slopes) = ParzenDensity.Of(line, cancellation);
        DensityMinimum? deepest = null;

        // A valley's floor runs from the end of a fall to the start of the next rise: one point, unless there are ties.
        int floor = -1;
        for (int i = 0; i + 1 < x.Length; i++)
        {
            double gap = (x[i + 1] - x[i]) / line.Bandwidth;
            double rise = gap < Near ? gap * (slopes[i] + slopes[i + 1]) / 2 : densities[i + 1] - densities[i];
            double noise = gap < Near ? SlopeNoise * gap : SlopeNoise * Near + DensityNoise;
            if (Math.Abs(rise) <= densities[i] * noise)
                continue;
            bool isDeeper = deepest is null || densities[i] < deepest.Density * (1 - DensityNoise);
            if (rise > 0 && floor >= 0 && isDeeper)
            {
                int cut = floor == i ? WidestGap(x, i - 1, i) : WidestGap(x, floor, i - 1);
                int before = line.RowsUpTo[cut];
                if (Math.Min(before, line.RowsUpTo[^1] - before) >= minSize)
                    deepest = new(densities[i], line.Origin + (x[cut] + x[cut + 1]) / 2);
            }
            floor = rise < 0 ? i + 1 : -1;
        }
        return deepest;
    }

    // Gap i follows position i. Of gaps that only rounding tells apart, the first.
    private static int WidestGap(ReadOnlySpan<double> x, int first, int last)
    {
        int widest = first;
        for (int i = first + 1; i <= last; i++)
            widest = x[i + 1] - x[i] > (x[widest + 1] - x[widest]) * (1 + 1e-9) ? i : widest;
        return widest;
    }
}
