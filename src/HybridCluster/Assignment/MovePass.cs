using System.Runtime.CompilerServices;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// A pass that looks for rows to move. Rows that the bounds cannot vouch for are gathered into full tiles for a
/// visitor. The moves that it finds are handed over in row order, a wave of rows at a time, so that memory stays
/// small and a mapped file's pages are still at hand.
/// </summary>
internal sealed unsafe class MovePass
{
    private const int WaveRows = 1 << 18;
    private const int MostBlockRows = 4096;

    private readonly Problem problem;
    private readonly int blockRows;
    private readonly int[] counts;

    public MovePass(Problem problem)
    {
        this.problem = problem;
        blockRows =
            Math.Clamp(
                problem.Rows.Count / (8 * problem.Workers.Size),
                64,
                Math.Clamp((1 << 19) / problem.Rows.MeanLength, 512, MostBlockRows)
            ) & ~31;
        int waveBlocks = Math.Min(
            (int)((problem.Rows.Count + (long)blockRows - 1) / blockRows),
            Math.Max(WaveRows / blockRows, 8 * problem.Workers.Size)
        );
        counts = new int[waveBlocks];
        Moves = GC.AllocateUninitializedArray<Move>(waveBlocks * blockRows);
    }

    /// <summary>Looks at a tile's rows, writes the moves that it finds, and returns how many.</summary>
    public delegate int Visitor(Tile tile, int worker, Move* moves);

    /// <summary>A wave's moves.</summary>
    public Move[] Moves { get; }

    /// <summary>
    /// Visits the rows; <paramref name="take"/> gets the number of <see cref="Moves"/> after each wave.
    /// </summary>
    public void Run(Filter filter, HamerlyBounds? bounds, Visitor visit, Action<int> take)
    {
        using var movedCenters = MovedCenters.For(filter, bounds);
        int first = 0;
        while (first < problem.Rows.Count)
        {
            int rows = Math.Min(Moves.Length, problem.Rows.Count - first);
            int blocks = (rows + blockRows - 1) / blockRows;
            problem.Workers.For(blocks, rows * (filter.WorkPerRow + 16), RunBlock);
            int count = 0;
            for (int block = 0; block < blocks; block++)
            {
                Array.Copy(Moves, block * blockRows, Moves, count, counts[block]);
                count += counts[block];
            }
            take(count);
            first += rows;
        }

        [SkipLocalsInit]
        [MethodImpl(Hot.Code)]
        void RunBlock(int block, int worker)
        {
            int start = first + block * blockRows;
            int end = (int)Math.Min((long)start + blockRows, problem.Rows.Count);
            int* survivors = stackalloc int[MostBlockRows + Tile.MostLanes];
            int count = end - start;
            if (movedCenters is not null)
            {
                count = movedCenters.Sift(start, end, survivors, worker);
            }
            else if (bounds is { Valid: true })
            {
                count = bounds.Sift(start, end, survivors);
            }
            else
            {
                for (int s = 0; s < count; s++)
                    survivors[s] = start + s;
            }

            var tile = filter.TileOf(worker);
            int found = 0;
            fixed (Move* moves = &Moves[block * blockRows])
            {
                for (int s = 0; s < count; s += tile.Lanes)
                {
                    problem.Workers.Cancellation.ThrowIfCancellationRequested();
                    tile.Take(survivors + s, count - s);
                    found += visit(tile, worker, moves + found);
                }
            }
            counts[block] = found;
        }
    }
}
