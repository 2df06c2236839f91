using System.Runtime.CompilerServices;
using HybridCluster.Data;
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
    private readonly float[] values;
    private readonly Candidate[] candidates;

    private NearestCenters(Filter filter, int wanted)
    {
        this.filter = filter;
        this.wanted = wanted;
        centerDistances = filter.CenterDistances;
        groups = (int)Math.Min(Count, 4L * wanted);
        minima = new float[groups * filter.Kernels.Lanes];
        values = new float[Count];
        candidates = new Candidate[wanted];
    }

    private int Count => centerDistances.Centers.Count;

    /// <summary>
    /// For each row in turn, its m nearest centres: the nearest first, and of equals the lowest. There must be m
    /// centres.
    /// </summary>
    public static int[] Find(Problem problem, CenterDistances centerDistances, int m)
    {
        int[] nearest = GC.AllocateUninitializedArray<int>(checked(problem.Rows.Count * m));
        using var filter = Filter.For(problem, centerDistances, passes: 1);
        filter.Load();
        var searches = new NearestCenters?[problem.Workers.Size];
        var blocks = Blocks.Of(problem.Rows.Count, filter.WorkPerRow + (long)m * problem.Rows.MeanLength);
        problem.Workers.For(blocks.Count, blocks.Work, (block, worker) =>
        {
            var search = searches[worker] ??= new NearestCenters(filter, m);
            var tile = filter.TileOf(worker);
            for (int first = blocks.Start(block); first < blocks.End(block); first += tile.Lanes)
            {
                tile.Take(first, blocks.End(block));
                search.Search(tile, nearest.AsSpan(first * m, tile.Count * m));
            }
        });
        return nearest;
    }

    [MethodImpl(Hot.Code)]
    private void Search(Tile tile, Span<int> nearest)
    {
        filter.Bound(tile);
        filter.Prefetch(tile, uint.MaxValue >> (32 - tile.Count));

        // The m-th least of some groups' minima has at least m entries at or below it.
        new Span<float>(tile.Ceilings, tile.Lanes).Fill(float.NegativeInfinity);
        fixed (float* least = minima)
            filter.Kernels.GroupMinima(tile, Count, groups, least);
        for (int lane = 0; lane < tile.Count; lane++)
        {
            for (int group = 0; group < groups; group++)
                values[group] = minima[group * tile.Lanes + lane];
            tile.Ceilings[lane] = CeilingOver(groups);
        }
        filter.Kernels.FindHits(tile, Count);

        // No centre whose lower bound is above m upper bounds is among the m nearest.
        for (int lane = 0; lane < tile.Count; lane++)
        {
            var hits = tile.HitsOf(lane);
            for (int h = 0; h < hits.Length; h++)
                values[h] = filter.Upper(tile, lane, hits[h]);
            tile.Ceilings[lane] = hits.Length < wanted ? float.PositiveInfinity : CeilingOver(hits.Length);
        }
        filter.Kernels.FindHits(tile, Count);

        for (int lane = 0; lane < tile.Count; lane++)
        {
            Rank(tile, lane);
            for (int place = 0; place < wanted; place++)
                nearest[lane * wanted + place] = candidates[place].Center;
        }
    }

    // Just above the m-th least of so many values.
    private float CeilingOver(int count)
    {
        values.AsSpan(0, count).Sort();
        return MathF.BitIncrement(values[wanted - 1]);
    }

    // An insertion sort of the hits, in ascending order of centre so that the first of equals stays ahead.
    [MethodImpl(Hot.Code)]
    private void Rank(Tile tile, int lane)
    {
        var row = filter.Problem.Rows[tile.Rows[lane]];
        var hits = tile.HitsOf(lane);

        // As in the search for one centre, a divergence's near ties must not depend on what a filter left open.
        bool all = !centerDistances.ScoreIsDistance || tile.Ceilings[lane] == float.PositiveInfinity;
        double reach = centerDistances.Reach(row);
        int ranked = 0;
        for (int h = 0; h < (all ? Count : hits.Length); h++)
        {
            int center = all ? h : hits[h];
            if (
                ranked == wanted
                && !all
                && tile.Bound(center, lane) > candidates[^1].Score * filter.Unit * 1.001 + filter.Floor
            )
                continue;
            var candidate = new Candidate(center, centerDistances.Score(row, center));
            int place = ranked;
            while (place > 0 && IsNearer(row, reach, candidate, candidates[place - 1]))
                place--;
            if (place == wanted)
                continue;
            ranked = Math.Min(ranked + 1, wanted);
            Array.Copy(candidates, place, candidates, place + 1, ranked - 1 - place);
            candidates[place] = candidate;
        }
    }

    private bool IsNearer(in Row row, double reach, Candidate candidate, Candidate rival) =>
        centerDistances.IsNearer(row, reach, candidate.Center, candidate.Score, rival.Center, rival.Score);

    private readonly record struct Candidate(int Center, double Score);
}
