using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Seedings;

/// <summary>
/// Greedy k-means++ (Arthur and Vassilvitskii): draw a few rows in proportion to weight times distance, and keep the
/// one that lowers the cost most. All trials are scored in one pass. The triangle inequality and the filter rule out
/// the rows that no trial can win; the rest are measured in double, so the choice is the same on every processor.
/// </summary>
internal sealed unsafe class KMeansPlusPlus : IDisposable
{
    private readonly Problem problem;
    private readonly RowSampler sampler;
    private readonly Centers centers;
    private readonly CenterDistances trials;
    private readonly Filter filter;

    // For each row: the score and number of its nearest centre so far, and a bit for each trial that is nearer.
    private readonly double[] scores;
    private readonly int[] owners;
    private readonly uint[] winners;

    // For each centre: the distance within which its rows are safe from every trial.
    private readonly double[] safe;
    private readonly double[] gains;
    private int count;

    private KMeansPlusPlus(Problem problem, int k)
    {
        this.problem = problem;
        sampler = new RowSampler(problem);
        centers = new Centers(k, problem.Rows.Columns);
        trials = problem.Distance.Measure(new Centers(2 + (int)Math.Log(k), centers.Columns), problem.Rows.IsSparse);
        filter = Filter.For(problem, trials, passes: 2 * k);
        scores = new double[problem.Rows.Count];
        owners = new int[problem.Rows.Count];
        winners = new uint[problem.Rows.Count];
        safe = new double[k];
        gains = new double[sampler.Blocks.Count * trials.Centers.Count];
    }

    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        using var seeding = new KMeansPlusPlus(problem, k);
        if (seeding.Draw(0, rng))
            seeding.Accept(0);
        while (seeding.count > 0 && seeding.count < k && seeding.DrawAll(rng))
            seeding.Accept(seeding.BestTrial());
        return seeding.centers.First(seeding.count);
    }

    public void Dispose() => filter.Dispose();

    private bool Draw(int trial, Rng rng)
    {
        if (!sampler.Draw(rng.NextDouble(), trials.Centers[trial], out _))
            return false;
        trials.Refresh(trial);
        return true;
    }

    private bool DrawAll(Rng rng)
    {
        for (int trial = 0; trial < trials.Centers.Count; trial++)
        {
            if (!Draw(trial, rng))
                return false;
        }
        return true;
    }

    private int BestTrial()
    {
        int trialCount = trials.Centers.Count;
        FindSafeDistances();
        filter.Load();
        Array.Clear(gains);
        problem.Workers.For(sampler.Blocks.Count, scores.Length * (filter.WorkPerRow + 16), TryBlock);

        double[] totals = new double[trialCount];
        for (int g = 0; g < gains.Length; g++)
            totals[g % trialCount] += gains[g];
        problem.Ranks.Sum(totals);

        // Gains that differ only by the order of their sums count as a tie, which the first trial keeps.
        int best = 0;
        for (int trial = 1; trial < trialCount; trial++)
            best = totals[trial] > totals[best] * (1 + 1e-11) ? trial : best;
        return best;
    }

    // A row within half the way from its centre to a trial cannot be nearer to the trial.
    private void FindSafeDistances()
    {
        if (!problem.Distance.HasEuclideanBounds || problem.Rows.IsSparse)
            return;
        for (int j = 0; j < count; j++)
        {
            double least = double.PositiveInfinity;
            for (int trial = 0; trial < trials.Centers.Count; trial++)
                least = Math.Min(least, DenseKernels.SquaredDistance(centers[j], trials.Centers[trial]));
            safe[j] = problem.Distance.SafeDistance(least);
        }
    }

    [SkipLocalsInit]
    [MethodImpl(Hot.Code)]
    private void TryBlock(int block, int worker)
    {
        const int Batch = 4096;
        int* exposed = stackalloc int[Batch];
        var tile = filter.TileOf(worker);
        var blockGains = gains.AsSpan(block * trials.Centers.Count, trials.Centers.Count);
        int start = sampler.Blocks.Start(block);
        int end = sampler.Blocks.End(block);
        int listed = 0;
        winners.AsSpan(start, end - start).Clear();
        bool prunes = trials.ScoreIsDistance;
        double[] chances = sampler.Chances;
        for (int i = start; i < end; i++)
        {
            exposed[listed] = i;
            listed += (chances[i] > 0) & (!prunes | (scores[i] > safe[owners[i]])) ? 1 : 0;
            if (listed < Batch && i < end - 1)
                continue;
            for (int first = 0; first < listed; first += tile.Lanes)
            {
                tile.Take(exposed + first, listed - first);
                TryTile(tile, blockGains);
            }
            listed = 0;
        }
    }

    [MethodImpl(Hot.Code)]
    private void TryTile(Tile tile, Span<double> blockGains)
    {
        filter.Bound(tile);
        for (int lane = 0; lane < tile.Lanes; lane++)
            tile.Ceilings[lane] =
                lane < tile.Count
                    ? MathF.BitIncrement((float)(scores[tile.Rows[lane]] * filter.Unit))
                    : float.NegativeInfinity;
        filter.Kernels.FindHits(tile, trials.Centers.Count);
        for (int h = 0; h < tile.HitCount; h++)
        {
            int trial = tile.HitCenters[h];
            for (uint lanes = tile.HitLanes[h]; lanes != 0; lanes &= lanes - 1)
            {
                int row = tile.Rows[BitOperations.TrailingZeroCount(lanes)];
                if (scores[row] - Score(row, trial) is > 0 and var gain)
                {
                    blockGains[trial] += problem.Rows.Weight(row) * gain;
                    winners[row] |= 1u << trial;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Score(int row, int trial) =>
        trials.ScoreIsDistance ? trials.Distance(problem.Rows[row], trial) : trials.Score(problem.Rows[row], trial);

    private void Accept(int trial)
    {
        trials.Centers[trial].CopyTo(centers[count]);
        problem.Workers.For(sampler.Blocks.Count, sampler.Blocks.Work / (count + 1) + scores.Length, (block, _) =>
        {
            bool changed = false;
            for (int i = sampler.Blocks.Start(block), end = sampler.Blocks.End(block); i < end; i++)
            {
                if (count == 0 ? sampler.Chances[i] == 0 : (winners[i] >> trial & 1) == 0)
                    continue;
                scores[i] = Score(i, trial);
                owners[i] = count;
                changed = true;
                sampler.Chances[i] =
                    problem.Rows.Weight(i)
                    * (trials.ScoreIsDistance ? scores[i] : trials.Distance(problem.Rows[i], trial));
            }
            if (changed)
                sampler.Recount(block);
        });
        count++;
    }
}
