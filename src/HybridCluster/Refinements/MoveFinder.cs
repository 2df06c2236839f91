using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Finds every row whose move alone would lower the cost, with its best cluster. Where a move's cost is bounded by a
/// multiple of the distance, the bounds and the filter rule out most rows and clusters before any cost is worked out.
/// </summary>
internal sealed unsafe class MoveFinder
{
    private const float Up = 1 + 1f / (1 << 21);
    private const float Down = 1 - 1f / (1 << 21);

    private readonly Clustering clustering;
    private readonly Problem problem;
    private readonly MoveCosts moveCosts;
    private readonly ClusterSums sums;
    private readonly Filter filter;
    private readonly HamerlyBounds? bounds;
    private readonly MoveEvaluator?[] evaluators;
    private readonly List<Move> found = [];

    // For rows up to the usual weight w: joining cluster j costs at least factors[j] w d, and leaving it saves at most
    // gains[j] w d.
    private readonly double usualWeight;
    private readonly float[] factors;
    private readonly float[] gains;
    private double leastPull;

    public MoveFinder(Clustering clustering, MoveCosts moveCosts)
    {
        this.clustering = clustering;
        this.moveCosts = moveCosts;
        problem = clustering.Problem;
        sums = (ClusterSums)clustering.Rule;
        filter = clustering.Search.Filter;
        bounds = HamerlyBounds.For(filter, clustering.Labels);
        evaluators = new MoveEvaluator[problem.Workers.Size];
        usualWeight = UsualWeight(problem.Rows);
        factors = new float[clustering.Count];
        gains = new float[clustering.Count];
    }

    /// <summary>
    /// The gainful moves, in row order, under the sums and centres as they stand. The list is reused.
    /// </summary>
    public List<Move> Find()
    {
        found.Clear();
        if (clustering.Count < 2)
            return found;
        MovePass.Visitor visit = EvaluateAll;
        if (problem.Distance.HasEuclideanBounds)
        {
            LoadFilter();
            visit = EvaluateFiltered;
        }
        var pass = clustering.MovePass;
        pass.Run(filter, bounds, visit, count => found.AddRange(pass.Moves.AsSpan(0, count)));
        return found;
    }

    /// <summary>To be called for a row that has been moved.</summary>
    public void Forget(int row) => bounds?.Forget(row);

    // Factors that held for the heaviest row would rule out little, so the few rows above this are searched in every
    // pass.
    private static double UsualWeight(Rows rows)
    {
        const int SampledRows = 512;
        if (!rows.IsWeighted || rows.Count == 0)
            return 1;
        double[] sample = new double[Math.Min(rows.Count, SampledRows)];
        for (int s = 0; s < sample.Length; s++)
            sample[s] = rows.Weight((int)((long)rows.Count * s / sample.Length));
        Array.Sort(sample);
        double usual = sample[sample.Length * 19 / 20];
        return usual > 0 ? usual : 1;
    }

    private void LoadFilter()
    {
        leastPull = double.PositiveInfinity;
        for (int j = 0; j < factors.Length; j++)
        {
            factors[j] = Factor(moveCosts.Pull(j), usualWeight);
            gains[j] = Gain(j, usualWeight);
            leastPull = Math.Min(leastPull, moveCosts.Pull(j));
        }
        filter.Load();
        bounds?.Advance(factors, gains);
    }

    private static float Factor(double pull, double weight) => (float)(1 / (1 + weight / pull)) * Down;

    private float Gain(int cluster, double weight)
    {
        double rest = 1 - weight / moveCosts.Pull(cluster);
        return rest > 1e-6 ? (float)(1 / rest) * Up : float.PositiveInfinity;
    }

    private bool CanMove(int row) => sums.Members(clustering.Labels[row]) > 1 && problem.Influence(row) > 0;

    private BestMove Begin(int row, int worker) =>
        new(evaluators[worker] ??= moveCosts.NewEvaluator(), row, clustering.Labels[row]);

    private int EvaluateAll(Tile tile, int worker, Move* moves)
    {
        int count = 0;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            int row = tile.Rows[lane];
            if (!CanMove(row))
                continue;
            var bestMove = Begin(row, worker);
            for (int j = 0; j < clustering.Count; j++)
                bestMove.Consider(j);
            int target = bestMove.Target();
            if (target >= 0)
                moves[count++] = new(row, clustering.Labels[row], target);
        }
        return count;
    }

    [MethodImpl(Hot.Code)]
    private int EvaluateFiltered(Tile tile, int worker, Move* moves)
    {
        filter.Bound(tile);
        SetCeilings(tile);
        fixed (float* multipliers = factors)
            filter.Kernels.Rescan(tile, clustering.Count, multipliers);

        uint open = 0;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            tile.Second[lane] = tile.Best[lane];
            open |= tile.Best[lane] < tile.Ceilings[lane] ? 1u << lane : 0;
        }
        if (open != 0)
        {
            filter.Prefetch(tile, open);
            filter.Kernels.FindHits(tile, clustering.Count);
        }

        int count = 0;
        for (; open != 0; open &= open - 1)
        {
            int lane = BitOperations.TrailingZeroCount(open);
            int row = tile.Rows[lane];
            int target = CanMove(row) ? EvaluateHits(tile, lane, worker) : -1;
            if (target >= 0)
                moves[count++] = new(row, clustering.Labels[row], target);
        }

        bounds?.Set(tile);
        for (int lane = 0; problem.Rows.IsWeighted && lane < tile.Count; lane++)
        {
            if (problem.Rows.Weight(tile.Rows[lane]) > usualWeight)
                Forget(tile.Rows[lane]);
        }
        return count;
    }

    // A cluster can gain a row only if its factor times the distance is below the ceiling. The row's own is taken out.
    [MethodImpl(Hot.Code)]
    private void SetCeilings(Tile tile)
    {
        new Span<float>(tile.Ceilings, tile.Lanes).Fill(float.NegativeInfinity);
        for (int lane = 0; lane < tile.Count; lane++)
        {
            int own = clustering.Labels[tile.Rows[lane]];
            double weight = problem.Rows.Weight(tile.Rows[lane]);
            float gain = weight == usualWeight ? gains[own] : Gain(own, weight);

            // A heavier row's factors are lower, by (pull + usual) / (pull + weight), which is least for the least
            // pull.
            if (weight > usualWeight)
                gain *= (float)(1 + (weight - usualWeight) / (leastPull + usualWeight)) * Up * Up;
            tile.Upper[lane] = filter.Upper(tile, lane, own);
            tile.Ceilings[lane] = tile.Upper[lane] * gain;
            tile.Bound(own, lane) = float.MaxValue;
        }
    }

    // Returns the cluster that the row should move to, or -1, and leaves its bounds in Upper and Second.
    [MethodImpl(Hot.Code)]
    private int EvaluateHits(Tile tile, int lane, int worker)
    {
        int row = tile.Rows[lane];
        int own = clustering.Labels[row];
        double weight = problem.Rows.Weight(row);
        var hits = tile.HitsOf(lane);
        if (filter.IsCoarse)
            tile.Upper[lane] = filter.Refine(tile, lane, own).Upper;
        float ceiling = tile.Upper[lane] * (weight == usualWeight ? gains[own] : Gain(own, weight));
        if (filter.IsCoarse && weight <= usualWeight)
            ceiling = RefineHits(tile, lane, hits, ceiling);

        float least = tile.Rest[lane];
        BestMove bestMove = default;
        bool begun = false;
        foreach (int j in hits)
        {
            if (j == own)
                continue;
            float bound = tile.Bound(j, lane);
            least = float.MinNative(least, bound);
            if (weight > usualWeight && factors[j] > 0)
                bound *= Factor(moveCosts.Pull(j), weight) / factors[j] * Down * Down;
            if (bound >= ceiling)
                continue;
            if (!begun)
                bestMove = Begin(row, worker);
            begun = true;
            bestMove.Consider(j);
        }
        tile.Second[lane] = least;
        return begun ? bestMove.Target() : -1;
    }

    // Tightens the hits' entries, the least first. Joining costs at most the distance, so each also lowers the ceiling.
    [MethodImpl(Hot.Code)]
    private float RefineHits(Tile tile, int lane, ReadOnlySpan<int> hits, float ceiling)
    {
        int own = clustering.Labels[tile.Rows[lane]];
        int first = tile.BestOf(lane);
        for (int h = -1; h < hits.Length; h++)
        {
            int j = h < 0 ? first : hits[h];
            if (j == own || (h >= 0 && j == first) || tile.Bound(j, lane) >= ceiling)
                continue;
            var (lower, upper) = filter.Refine(tile, lane, j);
            tile.Bound(j, lane) = lower * factors[j];
            ceiling = float.MinNative(ceiling, upper * Up);
        }
        return ceiling;
    }
}
