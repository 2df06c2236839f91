using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Seedings;

/// <summary>
/// Each row's distance to the nearest of the first few seeds, and draws in proportion to weight times that. Later seeds
/// can only lower a distance, so these draws are a valid proposal for rejection sampling from the true ones.
/// </summary>
internal sealed class SeedDistances
{
    // The searches of a seeding together read about as many rows as this many passes, and a refinement follows.
    public const int Passes = 16;

    private readonly Problem problem;
    private readonly double[] distances;

    // The same array, unless the score differs from the distance by a term of the row's.
    private readonly double[] scores;

    // The sum of the chances of this rank's rows up to each, and each rank's total.
    private readonly double[] cumulative;
    private double[] rankTotals = [];

    /// <summary>Before the first seed, every row with influence is at distance 1.</summary>
    public SeedDistances(Problem problem, bool scoreIsDistance)
    {
        this.problem = problem;
        distances = GC.AllocateUninitializedArray<double>(problem.Rows.Count);
        scores = scoreIsDistance ? distances : new double[distances.Length];
        cumulative = GC.AllocateUninitializedArray<double>(distances.Length);
        problem.Workers.For(problem.RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
                distances[i] = problem.Influence(i) > 0 ? 1 : 0;
        });
        Accumulate();
    }

    /// <summary>How many seeds the distances take into account.</summary>
    public int Seeds { get; private set; }

    /// <summary>The sum of the chances of all ranks' rows.</summary>
    public double Total { get; private set; }

    public double Distance(int row) => distances[row];

    /// <summary>The row at a share, from 0 to 1, of the way through all chances; -1 if another rank holds it.</summary>
    public int RowAt(double share)
    {
        // A target that rounding has put past the end gets the last row that has a chance.
        double target = share * Total;
        int last = Array.FindLastIndex(rankTotals, total => total > 0);
        int owner = 0;
        for (; owner < last && target >= rankTotals[owner]; owner++)
            target -= rankTotals[owner];
        if (owner != problem.Ranks.Rank)
            return -1;
        target = Math.Min(target, Math.BitDecrement(cumulative[^1]));

        int low = 0;
        for (int length = cumulative.Length; length > 1; length -= length / 2)
            low += cumulative[low + length / 2 - 1] <= target ? length / 2 : 0;
        return low;
    }

    /// <summary>Takes all the seeds into account, in one pass over the rows.</summary>
    public void Refresh(Centers seeds, int count)
    {
        if (count == Seeds)
            return;
        Lower(problem, seeds, count, scores, distances);
        Seeds = count;
        Accumulate();
    }

    /// <summary>
    /// Some rows' scores and distances to the nearest of all the seeds. All ranks call this together.
    /// </summary>
    public (double[] Scores, double[] Distances) Current(int[] rows, Centers seeds, int count)
    {
        double[] near = Array.ConvertAll(rows, row => distances[row]);
        double[] scored = scores == distances ? near : Array.ConvertAll(rows, row => scores[row]);
        if (count > Seeds)
            Lower(problem.Select(rows), seeds, count, scored, near);
        return (scored, near);
    }

    private void Lower(Problem some, Centers seeds, int count, double[] scored, double[] near)
    {
        var added = some.Measure(
            new Centers(seeds.Values[(Seeds * seeds.Columns)..(count * seeds.Columns)], seeds.Columns)
        );
        int[]? labels = count - Seeds > 1 ? NearestSearch.Label(some, added, Passes) : null;
        bool first = Seeds == 0;
        some.Workers.For(some.RowBlocks, (start, end) =>
            Lower(some.Rows, start, end, added, labels, first, scored, near)
        );
    }

    [MethodImpl(Hot.Code)]
    private static void Lower(
        Rows rows,
        int start,
        int end,
        CenterDistances added,
        int[]? labels,
        bool first,
        double[] scored,
        double[] near
    )
    {
        for (int i = start; i < end; i++)
        {
            if (near[i] == 0)
                continue;
            rows.Prefetch(Math.Min(i + 2, end - 1));
            int seed = labels is null ? 0 : labels[i];
            double score = SeedScore(added, rows[i], seed);
            if (!first && !(score < scored[i]))
                continue;
            near[i] = added.ScoreIsDistance ? score : added.Distance(rows[i], seed);
            scored[i] = score;
        }
    }

    /// <summary>The score, but 0 for a row that rounding alone keeps from its seed.</summary>
    public static double SeedScore(CenterDistances seeds, in Row row, int seed) =>
        seeds.ScoreIsDistance ? seeds.Distance(row, seed) : seeds.Score(row, seed);

    private void Accumulate()
    {
        double sum = 0;
        for (int i = 0; i < distances.Length; i++)
        {
            sum += problem.Rows.Weight(i) * distances[i];
            cumulative[i] = sum;
        }
        rankTotals = problem.Ranks.Gather(sum);
        Total = Compensated.Sum(rankTotals);
    }
}
