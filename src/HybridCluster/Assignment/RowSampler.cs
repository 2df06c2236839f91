using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>Draws rows, from all ranks, in proportion to a chance for each.</summary>
internal sealed class RowSampler
{
    private readonly Problem problem;
    private readonly double[] blockTotals;

    /// <summary>Every row starts with its influence as its chance.</summary>
    public RowSampler(Problem problem)
    {
        this.problem = problem;
        Blocks = problem.RowBlocks.AtMost(1 << 14);
        Chances = new double[problem.Rows.Count];
        blockTotals = new double[Blocks.Count];
        problem.Workers.For(Blocks.Count, Blocks.Work, (block, _) =>
        {
            for (int i = Blocks.Start(block), end = Blocks.End(block); i < end; i++)
                Chances[i] = problem.Influence(i);
            Recount(block);
        });
    }

    public Blocks Blocks { get; }

    /// <summary>After changing these, call <see cref="Recount"/> for their block.</summary>
    public double[] Chances { get; }

    public void Recount(int block)
    {
        double total = 0;
        foreach (double chance in Chances.AsSpan(Blocks.Start(block), Blocks.End(block) - Blocks.Start(block)))
            total += chance;
        blockTotals[block] = total;
    }

    /// <summary>
    /// Takes the row at a share (from 0 to 1) of the way through all chances, and writes a centre on it.
    /// Returns false if no chance is left. <paramref name="row"/> is -1 on ranks that do not hold it.
    /// </summary>
    public bool Draw(double share, Span<double> center, out int row)
    {
        double[] rankTotals = problem.Ranks.Gather(Compensated.Sum(blockTotals));
        double target = share * Compensated.Sum(rankTotals);
        int owner = Find(rankTotals, ref target);
        row = -1;
        if (owner < 0)
            return false;
        if (owner == problem.Ranks.Rank)
        {
            int block = Find(blockTotals, ref target);
            int start = Blocks.Start(block);
            row = start + Find(Chances.AsSpan(start, Blocks.End(block) - start), ref target);
            problem.Distance.CenterAt(problem.Rows[row], center);
        }
        problem.Ranks.Broadcast(center, owner);
        problem.Soften(center);
        return true;
    }

    /// <summary>Takes away a row's chance.</summary>
    public void Remove(int row)
    {
        Chances[row] = 0;
        Recount(row / Blocks.Size);
    }

    // A target that rounding has put past the end gets the last entry that has a chance.
    private static int Find(ReadOnlySpan<double> chances, ref double target)
    {
        int last = -1;
        for (int i = 0; i < chances.Length; i++)
        {
            if (chances[i] <= 0)
                continue;
            if (target < chances[i])
                return i;
            target -= chances[i];
            last = i;
        }
        target = double.MaxValue;
        return last;
    }
}
