using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Finds each row's nearest centre exactly: the filter rules centres out, refinement rules out more, and the ruler's
/// reference settles the rest.
/// </summary>
internal sealed unsafe class NearestSearch(Problem problem, CenterDistances centerDistances, int passes) : IDisposable
{
    // Refinements go through the lanes a few at a time, so that their rows stay in the first-level cache.
    private const int LaneGroup = 4;

    public Filter Filter { get; } = Filter.For(problem, centerDistances, passes);

    /// <summary>Labels every row with its nearest centre, once.</summary>
    public static int[] Label(Problem problem, CenterDistances centerDistances)
    {
        using var search = new NearestSearch(problem, centerDistances, passes: 1);
        return search.Label();
    }

    /// <summary>
    /// Each row's nearest centre, leaving out, if <paramref name="except"/> is given, the centre that it names for the
    /// row. There must be another.
    /// </summary>
    public int[] Label(int[]? except = null)
    {
        int[] labels = GC.AllocateUninitializedArray<int>(problem.Rows.Count);
        Filter.Load();
        var blocks = Blocks.Of(labels.Length, Filter.WorkPerRow);
        problem.Workers.For(blocks.Count, blocks.Work, (block, worker) =>
        {
            var tile = Filter.TileOf(worker);
            for (int first = blocks.Start(block), end = blocks.End(block); first < end; first += tile.Lanes)
            {
                tile.Take(first, end);
                Search(tile, except);
                new Span<int>(tile.Nearest, tile.Count).CopyTo(labels.AsSpan(first));
            }
        });
        return labels;
    }

    /// <summary>
    /// For the tile's rows: fills Nearest, Upper with a bound on its score, and Second with a lower bound on every
    /// other score.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public void Search(Tile tile, int[]? except = null)
    {
        Filter.Bound(tile);
        if (except is not null)
        {
            for (int lane = 0; lane < tile.Count; lane++)
                tile.Bound(except[tile.Rows[lane]], lane) = float.PositiveInfinity;
            Filter.Kernels.Rescan(tile, centerDistances.Centers.Count, null);
        }
        Filter.BoundBest(tile);

        uint open = 0;
        for (int lane = 0; lane < tile.Count; lane += 4)
        {
            Vector128.Load((int*)tile.BestCenter + lane).Store(tile.Nearest + lane);
            open |=
                (
                    ~Vector128.GreaterThan(Vector128.Load(tile.Second + lane), Vector128.Load(tile.Upper + lane))
                ).ExtractMostSignificantBits() << lane;
        }
        open &= uint.MaxValue >> (32 - tile.Count);
        if (open != 0)
            Settle(tile, open, except);
    }

    public void Dispose() => Filter.Dispose();

    private void Settle(Tile tile, uint open, int[]? except)
    {
        for (int lane = 0; lane < tile.Lanes; lane++)
            tile.Ceilings[lane] =
                (open >> lane & 1) != 0 ? MathF.BitIncrement(tile.Upper[lane]) : float.NegativeInfinity;
        int hits = Filter.Kernels.FindHits(tile, centerDistances.Centers.Count);
        for (int first = 0; first < tile.Count; first += LaneGroup)
        {
            if ((open & (((1u << LaneGroup) - 1) << first)) is not 0 and var group)
                Refine(tile, group, hits, except);
        }
    }

    // Keeps, for each lane, the candidate of least upper bound in Nearest and Upper, and the least lower bound of the
    // others in Second.
    [MethodImpl(Hot.Code)]
    private void Refine(Tile tile, uint group, int hits, int[]? except)
    {
        for (uint lanes = group; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            tile.Second[lane] = tile.Rest[lane];
            if (!Filter.UpperIsRefined)
                (tile.Bound(tile.BestOf(lane), lane), tile.Upper[lane]) = Filter.Refine(tile, lane, tile.BestOf(lane));
        }
        for (int h = 0; h < hits; h++)
        {
            int center = tile.HitCenters[h];
            for (uint lanes = tile.HitLanes[h] & group; lanes != 0; lanes &= lanes - 1)
            {
                int lane = BitOperations.TrailingZeroCount(lanes);
                int loser = center;
                if (center == tile.BestOf(lane))
                    continue;
                if (tile.Bound(center, lane) <= tile.Upper[lane])
                {
                    (tile.Bound(center, lane), float upper) = Filter.Refine(tile, lane, center);
                    if (upper < tile.Upper[lane])
                    {
                        loser = tile.Nearest[lane];
                        tile.Nearest[lane] = center;
                        tile.Upper[lane] = upper;
                    }
                }
                tile.Second[lane] = float.MinNative(tile.Second[lane], tile.Bound(loser, lane));
            }
        }
        for (uint lanes = group; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            if (!(tile.Second[lane] > tile.Upper[lane]))
                Decide(tile, lane, hits, except);
        }
    }

    private void Decide(Tile tile, int lane, int hits, int[]? except)
    {
        var row = problem.Rows[tile.Rows[lane]];
        tile.Second[lane] = MathF.Min(tile.Second[lane], tile.Bound(tile.Nearest[lane], lane));
        if (!centerDistances.ScoreIsDistance)
        {
            // Scores and distances round differently here, so the outcome must not depend on which centres a filter
            // left open.
            tile.Nearest[lane] = centerDistances.Nearest(row, except?[tile.Rows[lane]] ?? -1);
            return;
        }
        int nearest = -1;
        double least = double.PositiveInfinity;
        double reach = centerDistances.Reach(row);
        for (int h = 0; h < hits; h++)
        {
            int center = tile.HitCenters[h];
            if ((tile.HitLanes[h] >> lane & 1) == 0 || tile.Bound(center, lane) > tile.Upper[lane])
                continue;
            double score = centerDistances.Score(row, center);
            if (nearest < 0 || centerDistances.IsNearer(row, reach, center, score, nearest, least))
            {
                least = score;
                nearest = center;
            }
        }
        tile.Nearest[lane] = nearest;
    }
}
