using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Seedings;

/// <summary>
/// For each of many candidate seeds, the rows that are nearer to it than to any seed so far. The filter rules out the
/// other pairs; these are scored in double, so they are the same on every processor.
/// </summary>
internal sealed unsafe class CandidateHits
{
    private readonly Hit[] hits;
    private readonly int[] starts;

    /// <param name="problem">The rows.</param>
    /// <param name="scores">Each row's score to its nearest seed.</param>
    /// <param name="candidates">The candidates.</param>
    public CandidateHits(Problem problem, double[] scores, CenterDistances candidates)
    {
        using var filter = Filter.For(problem, candidates, SeedDistances.Passes);
        filter.Load();
        var blocks = Blocks.Of(scores.Length, filter.WorkPerRow + 8L * problem.Rows.MeanLength).AtMost(64);
        var found = new List<Hit>[blocks.Count];
        problem.Workers.For(blocks.Count, blocks.Work, (block, worker) =>
        {
            found[block] = [];
            var tile = filter.TileOf(worker);
            for (int first = blocks.Start(block); first < blocks.End(block); first += tile.Lanes)
            {
                problem.Workers.Cancellation.ThrowIfCancellationRequested();
                tile.Take(first, blocks.End(block));
                Search(filter, tile, scores, found[block]);
            }
        });

        // A counting sort by candidate, which keeps each one's rows in order.
        starts = new int[candidates.Centers.Count + 2];
        foreach (var part in found)
        {
            foreach (var hit in part)
                starts[hit.Candidate + 2]++;
        }
        for (int c = 2; c < starts.Length; c++)
            starts[c] += starts[c - 1];
        hits = GC.AllocateUninitializedArray<Hit>(starts[^1]);
        foreach (var part in found)
        {
            foreach (var hit in part)
                hits[starts[hit.Candidate + 1]++] = hit;
        }
    }

    public int Count => hits.Length;

    public ReadOnlySpan<Hit> this[int candidate] => hits.AsSpan(starts[candidate]..starts[candidate + 1]);

    [MethodImpl(Hot.Code)]
    private static void Search(Filter filter, Tile tile, double[] scores, List<Hit> found)
    {
        var candidates = filter.CenterDistances;
        filter.Bound(tile);
        uint open = 0;
        new Span<float>(tile.Ceilings, tile.Lanes).Fill(float.NegativeInfinity);
        for (int lane = 0; lane < tile.Count; lane++)
        {
            tile.Ceilings[lane] = MathF.BitIncrement((float)(scores[tile.Rows[lane]] * filter.Unit));
            open |= tile.Best[lane] < tile.Ceilings[lane] ? 1u << lane : 0;
        }
        filter.Prefetch(tile, open);
        filter.Kernels.FindHits(tile, candidates.Centers.Count);
        for (; open != 0; open &= open - 1)
        {
            int lane = BitOperations.TrailingZeroCount(open);
            int row = tile.Rows[lane];
            foreach (int candidate in tile.HitsOf(lane))
            {
                if (filter.IsCoarse && filter.Refine(tile, lane, candidate).Lower >= tile.Ceilings[lane])
                    continue;
                double score = SeedDistances.SeedScore(candidates, filter.Problem.Rows[row], candidate);
                if (score < scores[row])
                    found.Add(new(row, candidate, score));
            }
        }
    }

    public readonly record struct Hit(int Row, int Candidate, double Score);
}
