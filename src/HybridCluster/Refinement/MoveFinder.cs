using System.Numerics;
using System.Runtime.CompilerServices;

namespace HybridCluster;

/// <summary>
/// Finds every row whose move alone would lower the cost, with its best cluster. Where a price is bounded by a
/// multiple of the distance, the bounds and the screen rule out most rows and clusters before anything is priced.
/// </summary>
internal sealed unsafe class MoveFinder
{
    private const float Up = 1 + 1f / (1 << 21);
    private const float Down = 1 - 1f / (1 << 21);

    private readonly Clustering clustering;
    private readonly Problem problem;
    private readonly MovePrices prices;
    private readonly ClusterSums sums;
    private readonly Screen screen;
    private readonly Bounds? bounds;
    private readonly Pricer?[] pricers;
    private readonly List<Move> found = [];
    private readonly float[] factors;
    private readonly float[] gains;
    private readonly double heaviest = 1;
    private readonly bool screened;

    public MoveFinder(Clustering clustering, MovePrices prices)
    {
        this.clustering = clustering;
        this.prices = prices;
        problem = clustering.Problem;
        sums = (ClusterSums)clustering.Rule;
        screen = clustering.Search.Screen;
        screened = problem.Geometry.SquareMultiple > 0;
        bounds = Bounds.For(screen, clustering.Labels);
        pricers = new Pricer[problem.Team.Size];
        factors = new float[clustering.Count];
        gains = new float[clustering.Count];
        for (int i = 0; problem.Rows.IsWeighted && i < problem.Rows.Count; i++)
            heaviest = i == 0 ? problem.Rows.Weight(0) : Math.Max(heaviest, problem.Rows.Weight(i));
    }

    /// <summary>
    /// The gainful moves, in row order, under the sums and centres as they stand. The list is reused.
    /// </summary>
    public List<Move> Find()
    {
        found.Clear();
        if (clustering.Count < 2)
            return found;
        if (screened)
        {
            for (int j = 0; j < factors.Length; j++)
            {
                factors[j] = (float)(1 / (1 + heaviest / prices.Pull(j))) * Down;
                gains[j] = Gain(j, heaviest);
            }
            screen.Load();
            bounds?.Advance(factors, gains);
        }
        var sweep = clustering.Sweep;
        sweep.Run(screen, bounds, screened ? Screen : PriceAll, count => found.AddRange(sweep.Moves.AsSpan(0, count)));
        return found;
    }

    /// <summary>To be called for a row that has been moved.</summary>
    public void Forget(int row) => bounds?.Forget(row);

    private float Gain(int cluster, double weight) =>
        1 - weight / prices.Pull(cluster) is > 1e-6 and var rest ? (float)(1 / rest) * Up : float.PositiveInfinity;

    private bool CanMove(int row) => sums.Members(clustering.Labels[row]) > 1 && problem.Influence(row) > 0;

    private int PriceAll(Tile tile, int worker, Move* moves)
    {
        int count = 0;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            problem.Team.Cancellation.ThrowIfCancellationRequested();
            int row = tile.Rows[lane];
            int own = clustering.Labels[row];
            if (!CanMove(row))
                continue;
            var choice = new Choice(pricers[worker] ??= prices.NewPricer(), row, own);
            for (int j = 0; j < clustering.Count; j++)
                choice.Consider(j);
            if (choice.Target() is >= 0 and var target)
                moves[count++] = new(row, own, target);
        }
        return count;
    }

    [MethodImpl(Hot.Code)]
    private int Screen(Tile tile, int worker, Move* moves)
    {
        int[] labels = clustering.Labels;
        screen.Bound(tile);
        for (int lane = 0; lane < tile.Lanes; lane++)
        {
            tile.Ceilings[lane] = float.NegativeInfinity;
            if (lane >= tile.Count)
                continue;
            int row = tile.Rows[lane];
            int own = tile.Nearest[lane] = labels[row];
            float gain = problem.Rows.IsWeighted ? Gain(own, problem.Rows.Weight(row)) : gains[own];
            tile.Upper[lane] = screen.Upper(tile, lane, own);
            tile.Ceilings[lane] = tile.Upper[lane] * gain;
            tile.Bound(own, lane) = float.MaxValue;
        }
        fixed (float* multipliers = factors)
            screen.Kernels.Rescan(tile, clustering.Count, multipliers);

        uint open = 0;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            tile.Second[lane] = tile.Best[lane];
            if (tile.Best[lane] < tile.Ceilings[lane] && CanMove(tile.Rows[lane]))
                open |= 1u << lane;
        }

        int hits = open == 0 ? 0 : screen.Kernels.FindHits(tile, clustering.Count);
        int count = 0;
        for (; open != 0; open &= open - 1)
        {
            int lane = BitOperations.TrailingZeroCount(open);
            if (PriceHits(tile, lane, hits, worker) is >= 0 and var target)
                moves[count++] = new(tile.Rows[lane], tile.Nearest[lane], target);
        }
        bounds?.Set(tile);
        return count;
    }

    [MethodImpl(Hot.Code)]
    private int PriceHits(Tile tile, int lane, int hits, int worker)
    {
        int row = tile.Rows[lane];
        int own = clustering.Labels[row];
        float least = tile.Rest[lane];
        Choice choice = default;
        bool loaded = false;
        for (int h = 0; h < hits; h++)
        {
            int j = tile.HitCenters[h];
            if ((tile.HitLanes[h] >> lane & 1) == 0 || j == own)
                continue;
            float bound = screen.UpperIsRefined ? screen.Refine(tile, lane, j).Lower * factors[j] : tile.Bound(j, lane);
            least = float.MinNative(least, bound);
            if (bound >= tile.Ceilings[lane])
                continue;
            if (!loaded)
            {
                choice = new Choice(pricers[worker] ??= prices.NewPricer(), row, own);
                loaded = true;
            }
            choice.Consider(j);
        }
        tile.Second[lane] = least;
        return loaded ? choice.Target() : -1;
    }
}
