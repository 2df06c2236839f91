using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Checked rows, a distance, and the threads and ranks that work on them: all that an algorithm is given.
/// </summary>
internal sealed class Problem
{
    private double[]? mean;

    public Problem(Rows rows, Distance distance, WorkerPool workers, Ranks ranks, double magnitude, Tuning tuning)
        : this(rows, distance, workers, ranks, new AssignmentCache(rows, distance, magnitude, tuning)) { }

    private Problem(Rows rows, Distance distance, WorkerPool workers, Ranks ranks, AssignmentCache cache)
    {
        Rows = rows;
        Distance = distance;
        Workers = workers;
        Ranks = ranks;
        Cache = cache;
    }

    public Rows Rows { get; }

    public Distance Distance { get; }

    public WorkerPool Workers { get; }

    public Ranks Ranks { get; }

    /// <summary>What the searches know of the whole data set. Selections share it.</summary>
    public AssignmentCache Cache { get; }

    /// <summary>
    /// The number of rows that were joined into these, each of which has its copies as its weight; otherwise null.
    /// </summary>
    public long? JoinedRows { get; init; }

    /// <summary>The rows of all ranks that these stand for, as the stop rules count them.</summary>
    public long RepresentedRows => JoinedRows ?? Ranks.TotalRows;

    public Tuning Tuning => Cache.Tuning;

    /// <summary>The weighted mean of the rows of all ranks.</summary>
    public double[] Mean => mean ??= Moments.Mean(Rows, Workers, Ranks);

    /// <summary>Blocks for a pass that does about one distance for each row.</summary>
    public Blocks RowBlocks => Blocks.Of(Rows.Count, 2L * Rows.MeanLength);

    /// <summary>
    /// What an infinite divergence counts as where costs are subtracted: finite, but more than any other.
    /// </summary>
    public double StandInForInfinity => Distance.ZerosRepel ? 1e6 * Cache.Magnitude * Rows.Columns : double.MaxValue;

    /// <summary>The same problem on some of the rows. On several ranks, all must call this together.</summary>
    public Problem Select(int[] rows, int start, int count) =>
        new(Rows.Select(rows, start, count), Distance, Workers, Ranks.For(count), Cache);

    /// <inheritdoc cref="Select(int[], int, int)"/>
    public Problem Select(int[] rows) => Select(rows, 0, rows.Length);

    /// <summary>The same rows, each counting once.</summary>
    public Problem WithoutWeights() => new(Rows.WithoutWeights(), Distance, Workers, Ranks, Cache);

    /// <summary>The same problem for the calling thread alone: for use inside a pass of the worker pool.</summary>
    public Problem Alone() => On(Workers.Alone());

    /// <summary>The same problem on other threads, with their cancellation.</summary>
    public Problem On(WorkerPool workers) =>
        new(Rows, Distance, workers, Ranks, Cache) { mean = mean, JoinedRows = JoinedRows };

    /// <summary>The rows that this problem's were selected from, on this rank only.</summary>
    public Problem Whole() => new(Cache.Rows, Distance, Workers, new Ranks(null, Cache.Rows.Count), Cache);

    public CenterDistances Measure(Centers centers) => Distance.Measure(centers, Rows.IsSparse).Ready(Workers);

    /// <summary>How many of the <see cref="RepresentedRows"/> a row is.</summary>
    public long Copies(int row) => JoinedRows is null ? 1 : (long)Rows.Weight(row);

    /// <summary>The row's weight, or 0 if it says nothing about where a centre belongs.</summary>
    public double Influence(int row) => Distance.IsSpherical && Rows[row].SquaredNorm() == 0 ? 0 : Rows.Weight(row);

    /// <summary>
    /// Where a zero in a new centre would put most rows infinitely far away, mixes a little of the mean into it.
    /// </summary>
    public void Soften(Span<double> center)
    {
        const double Share = 0.05;
        if (!Distance.ZerosRepel || !center.Contains(0))
            return;
        DenseKernels.Divide(center, 1 / (1 - Share));
        DenseKernels.AddScaled(Mean, Share, center);
    }

    /// <summary>Each row's distance to the centre that it is labelled with; 0 for a label of -1.</summary>
    public double[] Distances(CenterDistances centerDistances, int[] labels)
    {
        double[] distances = GC.AllocateUninitializedArray<double>(Rows.Count);
        Workers.For(RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
                distances[i] = labels[i] < 0 ? 0 : centerDistances.Distance(Rows[i], labels[i]);
        });
        return distances;
    }

    /// <summary>Each cluster's sum of weight times distance, over all ranks.</summary>
    public double[] ClusterCosts(CenterDistances centerDistances, int[] labels) =>
        SumByCluster(labels, centerDistances.Centers.Count, i => centerDistances.Distance(Rows[i], labels[i]));

    /// <summary>Each cluster's sum of weight times value(row), over all ranks, in compensated arithmetic.</summary>
    public double[] SumByCluster(int[] labels, int clusters, Func<int, double> value)
    {
        var blocks = RowBlocks.AtMost(Math.Clamp(Rows.Count / (4 * clusters), 1, 256));
        double[] parts = new double[2L * blocks.Count * clusters];
        Workers.For(blocks.Count, blocks.Work, (block, _) =>
        {
            var part = parts.AsSpan(2 * block * clusters, 2 * clusters);
            for (int i = blocks.Start(block), end = blocks.End(block); i < end; i++)
            {
                if (i % 256 == 0)
                    Workers.Cancellation.ThrowIfCancellationRequested();
                if (labels[i] >= 0 && Rows.Weight(i) is > 0 and var weight)
                    Compensated.Add(ref part[2 * labels[i]], ref part[2 * labels[i] + 1], weight * value(i));
            }
        });

        double[] high = new double[clusters];
        double[] low = new double[clusters];
        for (int p = 0; p < parts.Length / 2; p++)
        {
            Compensated.Add(ref high[p % clusters], ref low[p % clusters], parts[2 * p]);
            low[p % clusters] += parts[2 * p + 1];
        }
        Ranks.Sum(high, low);
        for (int j = 0; j < clusters; j++)
            high[j] = double.IsFinite(high[j]) ? high[j] + low[j] : double.PositiveInfinity;
        return high;
    }
}
