using System.Runtime.CompilerServices;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>Finds each row's few nearest centres, exactly and in order. One of these serves one thread.</summary>
internal sealed unsafe class NearestCenters
{
    private readonly Filter filter;
    private readonly CenterDistances centerDistances;
    private readonly int wanted;
    private readonly int groups;
    private readonly float[] minima;
    private readonly Candidate[] nearest;

    private NearestCenters(Filter filter, int wanted)
    {
        this.filter = filter;
        this.wanted = wanted;
        centerDistances = filter.CenterDistances;
        groups = (int)Math.Min(Count, 8L * wanted);
        minima = new float[(groups + wanted) * filter.Kernels.Lanes];
        nearest = new Candidate[wanted * filter.Kernels.Lanes];
    }

    /// <summary>Is given a row's nearest centres in order, on any thread.</summary>
    public delegate void Taker(int row, ReadOnlySpan<Candidate> nearest);

    private int Count => centerDistances.Centers.Count;

    /// <summary>
    /// For each row in turn, its m nearest centres: the nearest first, and of equals the lowest. There must be m
    /// centres.
    /// </summary>
    public static int[] Find(Problem problem, CenterDistances centerDistances, int m)
    {
        int[] found = GC.AllocateUninitializedArray<int>(checked(problem.Rows.Count * m));
        using var filter = Filter.For(problem, centerDistances, passes: 1);
        filter.Load();
        Find(filter, m, (row, nearest) =>
        {
            for (int place = 0; place < m; place++)
                found[row * m + place] = nearest[place].Center;
        });
        return found;
    }

    /// <summary>The same with a filter that has been loaded, and with no table of its own.</summary>
    public static void Find(Filter filter, int m, Taker take)
    {
        var problem = filter.Problem;
        var searches = new NearestCenters?[problem.Workers.Size];
        var blocks = Blocks.Of(problem.Rows.Count, (filter.WorkPerRow + (long)m * problem.Rows.MeanLength) / 8);
        problem.Workers.For(blocks.Count, 8 * blocks.Work, (block, worker) =>
        {
            var search = searches[worker] ??= new NearestCenters(filter, m);
            var tile = filter.TileOf(worker);
            for (int first = blocks.Start(block); first < blocks.End(block); first += tile.Lanes)
            {
                problem.Workers.Cancellation.ThrowIfCancellationRequested();
                tile.Take(first, blocks.End(block));
                search.Search(tile, take);
            }
        });
    }

    [MethodImpl(Hot.Code)]
    private void Search(Tile tile, Taker take)
    {
        filter.Bound(tile);
        filter.Prefetch(tile, uint.MaxValue >> (32 - tile.Count));

        // At least m entries lie at or below the m-th least of some groups' minima. They are ranked first.
        fixed (float* scratch = minima)
            filter.Kernels.CeilingsOverLeast(tile, Count, groups, wanted, scratch);
        for (int lane = 0; lane < tile.Lanes; lane++)
            tile.Ceilings[lane] = lane < tile.Count ? MathF.BitIncrement(tile.Ceilings[lane]) : float.NegativeInfinity;
        filter.Kernels.FindHits(tile, Count);

        // No centre whose lower bound is above m upper bounds is among the m nearest.

        float* firstCeilings = stackalloc float[Tile.MostLanes];
        for (int lane = 0; lane < tile.Count; lane++)
        {
            var own = nearest.AsSpan(lane * wanted, wanted);
            own.Fill(new(-1, float.PositiveInfinity, float.PositiveInfinity));
            firstCeilings[lane] = tile.Ceilings[lane];
            tile.Ceilings[lane] = MathF.BitIncrement(Rank(tile, lane, own, from: float.NegativeInfinity));
        }
        filter.Kernels.FindHits(tile, Count);
        for (int lane = 0; lane < tile.Count; lane++)
        {
            var own = nearest.AsSpan(lane * wanted, wanted);
            if (tile.Ceilings[lane] == float.PositiveInfinity || !centerDistances.ScoreIsDistance)
                RankAll(tile, lane, own);
            else
                Rank(tile, lane, own, from: firstCeilings[lane]);
            take(tile.Rows[lane], own);
        }
    }

    // Takes in the hits whose entries are at least from. Returns an upper bound on the m-th nearest so far.
    [MethodImpl(Hot.Code)]
    private float Rank(Tile tile, int lane, Span<Candidate> ranked, float from)
    {
        float ceiling = ranked[^1].Upper;
        if (!centerDistances.ScoreIsDistance)
            return ceiling;
        foreach (int center in tile.HitsOf(lane))
        {
            float entry = tile.Bound(center, lane);
            if (entry < from || entry > ceiling)
                continue;
            var (lower, upper) = filter.Refine(tile, lane, center);
            if (lower > ceiling)
                continue;
            Insert(tile, lane, ranked, new(center, lower, upper));
            ceiling = ranked[^1].Upper;
        }
        return ceiling;
    }

    // Where no ceiling holds. As in the search for one centre, a divergence's near ties must not depend on a filter.
    private void RankAll(Tile tile, int lane, Span<Candidate> ranked)
    {
        ranked.Fill(new(-1, float.PositiveInfinity, float.PositiveInfinity));
        for (int center = 0; center < Count; center++)
            Insert(tile, lane, ranked, new(center, float.NegativeInfinity, float.PositiveInfinity));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(Tile tile, int lane, Span<Candidate> ranked, Candidate candidate)
    {
        int place = ranked.Length;
        while (place > 0)
        {
            var rival = ranked[place - 1];
            bool nearer =
                candidate.Upper < rival.Lower
                || (!(candidate.Lower > rival.Upper) && Precedes(tile.Rows[lane], candidate.Center, rival.Center));
            if (!nearer)
                break;
            if (place < ranked.Length)
                ranked[place] = rival;
            place--;
        }
        if (place < ranked.Length)
            ranked[place] = candidate;
    }

    // In double precision. Of equals the lower number comes first, and any centre comes before none.
    private bool Precedes(int rowNumber, int center, int rival)
    {
        if (rival < 0)
            return true;
        var row = filter.Problem.Rows[rowNumber];
        double reach = centerDistances.Reach(row);
        double score = centerDistances.Score(row, center);
        double rivalScore = centerDistances.Score(row, rival);
        return center > rival
            ? centerDistances.IsNearer(row, reach, center, score, rival, rivalScore)
            : !centerDistances.IsNearer(row, reach, rival, rivalScore, center, score);
    }

    /// <summary>A centre with bounds on its score, in the filter's units.</summary>
    public readonly record struct Candidate(int Center, float Lower, float Upper);
}
