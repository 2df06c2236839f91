using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// As <see cref="MoveFinder"/>, but each row looks only at the clusters in its <see cref="CandidateLists"/>.
/// </summary>
internal sealed unsafe class ListedMoveFinder(Clustering clustering, MoveCosts moveCosts, CandidateLists lists)
{
    private const int BlockRows = 1024;
    private const int RowsAhead = 3;
    private const float Margin = 1 + 1f / (1 << 20);

    private readonly Problem problem = clustering.Problem;
    private readonly Filter filter = clustering.Search.Filter;
    private readonly ClusterSums sums = (ClusterSums)clustering.Rule;
    private readonly MoveEvaluator?[] evaluators = new MoveEvaluator[clustering.Problem.Workers.Size];

    // 1 / pull for each cluster. Joining it costs at least w d / (1 + w / pull), and leaving saves at most w d / (1 - w
    // / pull).
    private readonly double[] slacks = new double[clustering.Count];

    /// <summary>The gainful moves, in row order, under the sums and centres as they stand.</summary>
    public List<Move> Find()
    {
        lists.Advance();
        for (int j = 0; j < slacks.Length; j++)
            slacks[j] = 1 / moveCosts.Pull(j);
        var blocks = new Blocks(
            problem.Rows.Count,
            BlockRows,
            (long)problem.Rows.Count * (problem.Rows.MeanLength + 32)
        );
        var found = new List<Move>?[blocks.Count];
        problem.Workers.For(blocks.Count, blocks.Work, (block, worker) =>
            found[block] = Find(blocks.Start(block), blocks.End(block), worker)
        );
        List<Move> moves = [];
        foreach (var part in found)
            moves.AddRange(part ?? []);
        return moves;
    }

    [SkipLocalsInit]
    [MethodImpl(Hot.Code)]
    private List<Move>? Find(int start, int end, int worker)
    {
        int* open = stackalloc int[BlockRows];
        int count = 0;
        for (int row = start; row < end; row++)
        {
            open[count] = row;
            count += MayMove(row) ? 1 : 0;
        }

        List<Move>? moves = null;
        var tile = filter.TileOf(worker);
        for (int o = 0; o < count; o++)
        {
            problem.Rows.Prefetch(open[Math.Min(o + RowsAhead, count - 1)]);
            tile.Hold(open[o]);
            int target = Target(tile, open[o], worker);
            if (target >= 0)
                (moves ??= []).Add(new(open[o], clustering.Labels[open[o]], target));
        }
        return moves;
    }

    // What leaving saves at most, over the row's weight; infinite for a row that is nearly all of its cluster.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Ceiling(int row, int own, double weight)
    {
        double rest = 1 - weight * slacks[own];
        return rest > 1e-6 ? lists.Upper(row, own) * Margin / rest : double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsRuledOut(CandidateLists.Entry entry, double ceiling, double weight) =>
        lists.Lower(entry) > ceiling * (1 + weight * slacks[entry.Center]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayMove(int row)
    {
        int own = clustering.Labels[row];
        double weight = problem.Rows.Weight(row);
        double ceiling = Ceiling(row, own, weight);
        bool stays = true;
        foreach (var entry in lists[row])
            stays &= entry.Center == own | IsRuledOut(entry, ceiling, weight);
        return !stays;
    }

    [MethodImpl(Hot.Code)]
    private int Target(Tile tile, int row, int worker)
    {
        int own = clustering.Labels[row];
        if (sums.Members(own) < 2)
            return -1;
        double weight = problem.Rows.Weight(row);
        lists.SetUpper(row, own, filter.Refine(tile, 0, own).Upper);
        double ceiling = Ceiling(row, own, weight);

        // Joining costs at most the distance, so each candidate may lower the ceiling for the others.
        foreach (ref var entry in lists[row])
        {
            if (entry.Center == own || IsRuledOut(entry, ceiling, weight))
                continue;
            var (lower, upper) = filter.Refine(tile, 0, entry.Center);
            lists.SetLower(ref entry, lower);
            ceiling = double.MinNative(ceiling, upper * Margin);
        }

        BestMove bestMove = default;
        bool begun = false;
        foreach (var entry in lists[row])
        {
            if (entry.Center == own || IsRuledOut(entry, ceiling, weight))
                continue;
            if (!begun && problem.Influence(row) == 0)
                return -1;
            if (!begun)
                bestMove = new(evaluators[worker] ??= moveCosts.NewEvaluator(), row, own);
            begun = true;
            bestMove.Consider(entry.Center);
        }
        return begun ? bestMove.Target() : -1;
    }
}
