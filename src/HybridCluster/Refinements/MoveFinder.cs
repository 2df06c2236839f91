using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Finds every row whose move alone would lower the cost, with its best cluster. Where a price is bounded by a
/// multiple of the distance, the bounds and the filter rule out most rows and clusters before anything is priced.
/// </summary>
internal sealed unsafe class MoveFinder
{
    private const float Up = 1 + 1f / (1 << 21);
    private const float Down = 1 - 1f / (1 << 21);

    private readonly Clustering clustering;
    private readonly Problem problem;
    private readonly MoveCosts moveCosts;
    private readonly ClusterSums sums;
    private readonly Filter filter;
    private readonly HamerlyBounds? bounds;
    private readonly MoveEvaluator?[] evaluators;
    private readonly List<Move> found = [];
    private readonly float[] factors;
    private readonly float[] gains;
    private readonly double heaviest = 1;
    private readonly bool filtered;

    public MoveFinder(Clustering clustering, MoveCosts moveCosts)
    {
        this.clustering = clustering;
        this.moveCosts = moveCosts;
        problem = clustering.Problem;
        sums = (ClusterSums)clustering.Rule;
        filter = clustering.Search.Filter;
        filtered = problem.Distance.HasEuclideanBounds;
        bounds = HamerlyBounds.For(filter, clustering.Labels);
        evaluators = new MoveEvaluator[problem.Workers.Size];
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
        if (filtered)
        {
            for (int j = 0; j < factors.Length; j++)
            {
                factors[j] = (float)(1 / (1 + heaviest / moveCosts.Pull(j))) * Down;
                gains[j] = Gain(j, heaviest);
            }
            filter.Load();
            bounds?.Advance(factors, gains);
        }
        var pass = clustering.MovePass;
        pass.Run(filter, bounds, filtered ? Screen : PriceAll, count => found.AddRange(pass.Moves.AsSpan(0, count)));
        return found;
    }

    /// <summary>To be called for a row that has been moved.</summary>
    public void Forget(int row) => bounds?.Forget(row);

    private float Gain(int cluster, double weight) =>
        1 - weight / moveCosts.Pull(cluster) is > 1e-6 and var rest ? (float)(1 / rest) * Up : float.PositiveInfinity;

    private bool CanMove(int row) => sums.Members(clustering.Labels[row]) > 1 && problem.Influence(row) > 0;

    private int PriceAll(Tile tile, int worker, Move* moves)
    {
        int count = 0;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            int row = tile.Rows[lane];
            int own = clustering.Labels[row];
            if (!CanMove(row))
                continue;
            var bestMove = new BestMove(evaluators[worker] ??= moveCosts.NewEvaluator(), row, own);
            for (int j = 0; j < clustering.Count; j++)
                bestMove.Consider(j);
            if (bestMove.Target() is >= 0 and var target)
                moves[count++] = new(row, own, target);
        }
        return count;
    }

    [MethodImpl(Hot.Code)]
    private int Screen(Tile tile, int worker, Move* moves)
    {
        int[] labels = clustering.Labels;
        filter.Bound(tile);
        for (int lane = 0; lane < tile.Lanes; lane++)
        {
            tile.Ceilings[lane] = float.NegativeInfinity;
            if (lane >= tile.Count)
                continue;
            int row = tile.Rows[lane];
            int own = tile.Nearest[lane] = labels[row];
            float gain = problem.Rows.IsWeighted ? Gain(own, problem.Rows.Weight(row)) : gains[own];
            tile.Upper[lane] = filter.Upper(tile, lane, own);
            tile.Ceilings[lane] = tile.Upper[lane] * gain;
            tile.Bound(own, lane) = float.MaxValue;
        }
        fixed (float* multipliers = factors)
            filter.Kernels.Rescan(tile, clustering.Count, multipliers);

        uint open = 0;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            tile.Second[lane] = tile.Best[lane];
            if (tile.Best[lane] < tile.Ceilings[lane] && CanMove(tile.Rows[lane]))
                open |= 1u << lane;
        }

        int hits = open == 0 ? 0 : filter.Kernels.FindHits(tile, clustering.Count);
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
        BestMove bestMove = default;
        bool loaded = false;
        for (int h = 0; h < hits; h++)
        {
            int j = tile.HitCenters[h];
            if ((tile.HitLanes[h] >> lane & 1) == 0 || j == own)
                continue;
            float bound = filter.UpperIsRefined ? filter.Refine(tile, lane, j).Lower * factors[j] : tile.Bound(j, lane);
            least = float.MinNative(least, bound);
            if (bound >= tile.Ceilings[lane])
                continue;
            if (!loaded)
            {
                bestMove = new BestMove(evaluators[worker] ??= moveCosts.NewEvaluator(), row, own);
                loaded = true;
            }
            bestMove.Consider(j);
        }
        tile.Second[lane] = least;
        return loaded ? bestMove.Target() : -1;
    }
}
