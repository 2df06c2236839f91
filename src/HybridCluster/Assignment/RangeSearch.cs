using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Asks a <see cref="RangeSearch"/> for centres, and judges them. What it makes of them must not depend on the guess,
/// nor on centres beyond the ceiling, because those differ between filters.
/// </summary>
internal interface IRangeQuery
{
    /// <summary>The greatest score plus offset that is of interest for the row.</summary>
    /// <param name="row">The row.</param>
    /// <param name="guess">A centre whose score plus offset is about the least.</param>
    double Ceiling(int row, int guess);

    /// <summary>Takes the guess, all centres up to the row's ceiling, and perhaps others, in ascending order.</summary>
    void Take(int row, ReadOnlySpan<int> centers);
}

/// <summary>
/// Finds the centres whose score, plus an offset for each centre, is at most a ceiling for each row. The filter rules
/// out the rest, so a query measures few centres exactly.
/// </summary>
internal sealed unsafe class RangeSearch(Problem problem, CenterDistances centerDistances, int passes) : IDisposable
{
    private readonly Filter filter = Filter.For(problem, centerDistances, passes);
    private readonly float[] offsets = new float[centerDistances.Centers.Count];

    /// <summary>Blocks for a pass over all rows. They depend on the shape alone.</summary>
    public Blocks Blocks =>
        Blocks.Of(problem.Rows.Count, (long)problem.Rows.MeanLength * (offsets.Length + 8) / 4 + offsets.Length);

    /// <summary>Takes in the centres that have changed. Offsets must be set again after it.</summary>
    public void Load() => filter.Load();

    /// <summary>Sets each centre's offset. Negative infinity has a centre found for every row.</summary>
    public void SetOffsets(ReadOnlySpan<double> values)
    {
        for (int j = 0; j < offsets.Length; j++)
            offsets[j] = -RoundUp(-values[j] * filter.Unit);
    }

    /// <summary>Runs the query on the rows from start to end, in order.</summary>
    public void Run(IRangeQuery query, int start, int end, int worker)
    {
        var tile = filter.TileOf(worker);
        for (int first = start; first < end; first += tile.Lanes)
        {
            tile.Take(first, end);
            Search(query, tile);
        }
    }

    /// <summary>Runs the query on the rows listed, in order, outside any pass of the workers.</summary>
    public void Run(IRangeQuery query, ReadOnlySpan<int> rows)
    {
        var tile = filter.TileOf(0);
        fixed (int* listed = rows)
        {
            for (int first = 0; first < rows.Length; first += tile.Lanes)
            {
                problem.Workers.Cancellation.ThrowIfCancellationRequested();
                tile.Take(listed + first, rows.Length - first);
                Search(query, tile);
            }
        }
    }

    public void Dispose() => filter.Dispose();

    // To a float that is above the value by more than a unit in its last place.
    private static float RoundUp(double value) => (float)(value * (value > 0 ? 1 + 5e-7 : 1 - 5e-7) + 1e-30);

    // Offsets are rounded down and ceilings up, and a float sum is monotone, so no centre within a ceiling is lost.
    [MethodImpl(Hot.Code)]
    private void Search(IRangeQuery query, Tile tile)
    {
        int count = offsets.Length;
        filter.Bound(tile);
        filter.Prefetch(tile, uint.MaxValue >> (32 - tile.Count));
        AddOffsets(tile);
        filter.Kernels.Rescan(tile, count, null);
        for (int lane = 0; lane < tile.Lanes; lane++)
            tile.Ceilings[lane] = float.NegativeInfinity;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            int guess = tile.BestOf(lane);
            Debug.Assert((uint)guess < count);
            double ceiling = query.Ceiling(tile.Rows[lane], guess);
            tile.ForceHit(guess, lane);
            tile.Ceilings[lane] = RoundUp(ceiling * filter.Unit);
        }

        filter.Kernels.FindHits(tile, count);
        for (int lane = 0; lane < tile.Count; lane++)
        {
            var hits = tile.HitsOf(lane);
            query.Take(tile.Rows[lane], filter.IsCoarse ? Refine(tile, lane, hits) : hits);
        }
    }

    [MethodImpl(Hot.Code)]
    private Span<int> Refine(Tile tile, int lane, Span<int> hits)
    {
        int kept = 0;
        foreach (int center in hits)
        {
            bool isGuess = center == tile.BestOf(lane);
            if (isGuess || filter.Refine(tile, lane, center).Lower + offsets[center] < tile.Ceilings[lane])
                hits[kept++] = center;
        }
        return hits[..kept];
    }

    [MethodImpl(Hot.Code)]
    private void AddOffsets(Tile tile)
    {
        int lanes = tile.Lanes;
        float* entries = tile.Table;
        foreach (float offset in offsets)
        {
            int lane = 0;
            for (; lane + Vector<float>.Count <= lanes; lane += Vector<float>.Count)
                (Vector.Load(entries + lane) + new Vector<float>(offset)).Store(entries + lane);
            for (; lane < lanes; lane++)
                entries[lane] += offset;
            entries += lanes;
        }
    }
}
