using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Renews <see cref="HamerlyBounds"/> for one pass by searching only the centres that have moved. A row's lower bound
/// still holds for all others, with nothing taken off. In many columns the triangle inequality is so loose that this is
/// the only saving late in a fit.
/// </summary>
internal sealed unsafe class MovedCenters : IDisposable
{
    private const float Up = BoundsRange.Up;
    private const float Down = BoundsRange.Down;

    // In the cycles of ProductChoice: setting the filter up, and the work here for each row.
    private const double SetUpCost = 2e5;
    private const double RowCost = 30;

    private readonly DenseFilter all;
    private readonly DenseFilter filter;
    private readonly HamerlyBounds bounds;

    // Each centre's number among those that moved, or -1.
    private readonly int[] places;
    private readonly float[] squaredFactors;

    private MovedCenters(DenseFilter all, HamerlyBounds bounds)
    {
        this.all = all;
        this.bounds = bounds;
        int[] moved = [.. bounds.Moved];
        places = new int[all.CenterDistances.Centers.Count];
        Array.Fill(places, -1);
        squaredFactors = new float[moved.Length];
        for (int place = 0; place < moved.Length; place++)
        {
            places[moved[place]] = place;
            squaredFactors[place] = bounds.Factor(moved[place]) * bounds.Factor(moved[place]) * Down;
        }
        var centers = all.Problem.Measure(all.CenterDistances.Centers.Select(moved));
        filter = new DenseFilter(all.Problem, centers, all.Choice, all.Kind);
        filter.Load();
    }

    /// <summary>Null unless this costs less than searching all centres for the rows whose bounds would meet.</summary>
    public static MovedCenters? For(Filter filter, HamerlyBounds? bounds)
    {
        if (filter is not DenseFilter dense || bounds is not { Valid: true, Moved.Count: > 0 })
            return null;
        if (!(filter.Problem.Tuning.MovedCenters ?? Pays(dense, bounds)))
            return null;
        var moved = new MovedCenters(dense, bounds);
        if (moved.filter.Unit == filter.Unit)
            return moved;
        moved.Dispose();
        return null;
    }

    /// <summary>
    /// Renews the bounds of a range of rows, lists those that must be searched, and returns how many.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public int Sift(int start, int end, int* survivors, int worker)
    {
        var tile = filter.TileOf(worker);
        int count = 0;
        for (int first = start; first < end; first += tile.Lanes)
        {
            filter.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            tile.Take(first, end);
            uint open = Renew(tile);
            if (open == 0)
                continue;
            filter.Prefetch(tile, open);
            filter.Kernels.FindHits(tile, squaredFactors.Length);
            for (; open != 0; open &= open - 1)
            {
                int lane = BitOperations.TrailingZeroCount(open);
                if (!RenewByRefining(tile, lane))
                    survivors[count++] = first + lane;
            }
        }
        return count;
    }

    public void Dispose() => filter.Dispose();

    private static bool Pays(DenseFilter filter, HamerlyBounds bounds)
    {
        double whole = filter.Choice.Cost(filter.Kind, filter.CenterDistances.Centers.Count);
        double cost =
            1.2 * filter.Choice.Cost(filter.Kind, bounds.Moved.Count) + RowCost + SetUpCost / filter.Problem.Rows.Count;
        return cost < whole && cost < whole * bounds.SampleSurvivors();
    }

    // Renews the rows that the table alone keeps in their clusters. Returns the other lanes, whose Ceilings it sets.
    [MethodImpl(Hot.Code)]
    private uint Renew(Tile tile)
    {
        int first = tile.Rows[0];
        var labels = bounds.Labels.AsSpan(first, tile.Count);
        var uppers = bounds.Upper.AsSpan(first, tile.Count);
        var lowers = bounds.Lower.AsSpan(first, tile.Count);
        filter.Bound(tile);
        for (int lane = 0; lane < labels.Length; lane++)
        {
            int place = places[labels[lane]];
            if (place < 0)
                continue;
            uppers[lane] = MathF.Sqrt(filter.Upper(tile, lane, place)) * Up;
            tile.Bound(place, lane) = float.MaxValue;
        }
        fixed (float* factors = squaredFactors)
            filter.Kernels.Rescan(tile, squaredFactors.Length, factors);

        uint open = 0;
        new Span<float>(tile.Ceilings, tile.Lanes).Fill(float.NegativeInfinity);
        for (int lane = 0; lane < labels.Length; lane++)
        {
            float own = uppers[lane] * bounds.Gain(labels[lane]);
            float others = float.MinNative(lowers[lane], Root(tile.Best[lane]));
            if (own < others)
            {
                lowers[lane] = others;
                continue;
            }
            tile.Ceilings[lane] = own * own * Up * Up;
            open |= 1u << lane;
        }
        return open;
    }

    // Returns whether tight bounds keep the row in its cluster.
    [MethodImpl(Hot.Code)]
    private bool RenewByRefining(Tile tile, int lane)
    {
        int row = tile.Rows[lane];
        int label = bounds.Labels[row];
        float upper = MathF.Sqrt(all.Refine(tile, lane, label).Upper) * Up;
        float own = upper * bounds.Gain(label);
        float others = float.MinNative(bounds.Lower[row], Root(tile.Rest[lane]));
        if (!(own < others))
            return false;
        foreach (int place in tile.HitsOf(lane))
        {
            if (place == places[label])
                continue;
            float lower = Root(tile.Bound(place, lane));
            if (!(own < lower))
                lower = Root(filter.Refine(tile, lane, place).Lower * squaredFactors[place]);
            if (!(own < lower))
                return false;
            others = float.MinNative(others, lower);
        }
        bounds.Upper[row] = upper;
        bounds.Lower[row] = others;
        return true;
    }

    private static float Root(float square) => MathF.Sqrt(float.MaxNative(square, 0)) * Down;
}
