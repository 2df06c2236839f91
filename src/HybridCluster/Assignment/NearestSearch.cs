using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Finds each row's nearest centre exactly. The filter rules most centres out, its refinement rules out more, and
/// double precision settles the rest.
/// </summary>
internal sealed unsafe class NearestSearch(Problem problem, CenterDistances centerDistances, int passes) : IDisposable
{
    public Filter Filter { get; } = Filter.For(problem, centerDistances, passes);

    /// <summary>
    /// Labels every row with its nearest centre. <paramref name="passes"/> says about how often the rows will be
    /// searched in all.
    /// </summary>
    public static int[] Label(Problem problem, CenterDistances centerDistances, int passes = 1)
    {
        using var search = new NearestSearch(problem, centerDistances, passes);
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

    [MethodImpl(Hot.Code)]
    private void Settle(Tile tile, uint open, int[]? except)
    {
        Filter.Prefetch(tile, open);
        for (int lane = 0; lane < tile.Lanes; lane++)
            tile.Ceilings[lane] =
                (open >> lane & 1) != 0 ? MathF.BitIncrement(tile.Upper[lane]) : float.NegativeInfinity;
        Filter.Kernels.FindHits(tile, centerDistances.Centers.Count);
        for (; open != 0; open &= open - 1)
        {
            int lane = BitOperations.TrailingZeroCount(open);
            var hits = tile.HitsOf(lane);
            Refine(tile, lane, hits);
            if (!(tile.Second[lane] > tile.Upper[lane]))
                Decide(tile, lane, hits, except);
        }
    }

    // Leaves the hit of least upper bound in Nearest and Upper, and the least lower bound of all others in Second.
    [MethodImpl(Hot.Code)]
    private void Refine(Tile tile, int lane, ReadOnlySpan<int> hits)
    {
        int first = tile.BestOf(lane);
        int nearest = first;
        float second = tile.Rest[lane];
        (tile.Bound(first, lane), float least) = Filter.Refine(tile, lane, first);
        foreach (int center in hits)
        {
            if (center == first)
                continue;
            int loser = center;
            if (tile.Bound(center, lane) <= least)
            {
                (tile.Bound(center, lane), float upper) = Filter.Refine(tile, lane, center);
                if (upper < least)
                {
                    loser = nearest;
                    nearest = center;
                    least = upper;
                }
            }
            second = float.MinNative(second, tile.Bound(loser, lane));
        }
        tile.Nearest[lane] = nearest;
        tile.Upper[lane] = least;
        tile.Second[lane] = second;
    }

    private void Decide(Tile tile, int lane, ReadOnlySpan<int> hits, int[]? except)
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
        foreach (int center in hits)
        {
            if (tile.Bound(center, lane) > tile.Upper[lane])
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
