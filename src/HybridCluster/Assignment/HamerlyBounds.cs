using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Hamerly's bounds, kept from one pass to the next: for each row, an upper bound on the distance to its own centre and
/// a lower bound on the distance to all others. A row whose bounds are apart keeps its cluster without being read.
/// Distances are square roots of the filter's units, and every update rounds outward.
/// For Hartigan's method the lower bound is on factor(j) times the distance to j, and must exceed gain(own) times the
/// upper.
/// </summary>
internal sealed unsafe class HamerlyBounds
{
    public const long BytesPerRow = 2 * sizeof(float);

    private const float Up = BoundsRange.Up;
    private const float Down = BoundsRange.Down;

    private readonly Filter filter;
    private readonly CenterDrifts centerDrifts;
    private readonly float[] upper;
    private readonly float[] lower;
    private readonly float[] factors;
    private readonly BoundsUpdate[] updates;

    private readonly int[] labels;
    private readonly List<int> moved = [];
    private double unit;
    private float shrink;

    private HamerlyBounds(Filter filter, int[] labels)
    {
        this.filter = filter;
        this.labels = labels;
        int clusters = filter.CenterDistances.Centers.Count;
        centerDrifts = new CenterDrifts(filter);
        upper = GC.AllocateUninitializedArray<float>(filter.Problem.Rows.Count);
        lower = GC.AllocateUninitializedArray<float>(upper.Length);
        factors = new float[clusters];

        updates = new BoundsUpdate[clusters];
    }

    /// <summary>Each row's bound on the distance to its own centre.</summary>
    public float[] Upper => upper;

    /// <summary>Each row's bound on the distances to all other centres, each times its factor.</summary>
    public float[] Lower => lower;

    public int[] Labels => labels;

    /// <summary>The centres whose place or factor has changed since the last pass.</summary>
    public List<int> Moved => moved;

    /// <summary>Whether the bounds hold; if not, the next pass must search every row.</summary>
    public bool Valid { get; private set; }

    /// <summary>
    /// Null where the triangle inequality does not hold, or where sparse rows are searched about as fast as their dense
    /// centres are compared.
    /// </summary>
    public static HamerlyBounds? For(Filter filter, int[] labels)
    {
        var problem = filter.Problem;
        bool affordable = problem.Tuning.SpareBytes is not { } spare || BytesPerRow * problem.Rows.Count <= spare;
        bool pays =
            !problem.Rows.IsSparse || (long)problem.Rows.Count * problem.Rows.MeanLength >= 64L * problem.Rows.Columns;
        return problem.Distance.HasEuclideanBounds && (problem.Tuning.Bounds ?? (affordable && pays))
            ? new HamerlyBounds(filter, labels)
            : null;
    }

    /// <summary>
    /// Accounts for how far the centres have moved since the last pass. Call it after the filter has loaded them.
    /// </summary>
    /// <param name="squaredFactors">Each at most 1; empty for all 1.</param>
    /// <param name="squaredGains">Each at least 1; empty for all 1.</param>
    public void Advance(ReadOnlySpan<float> squaredFactors = default, ReadOnlySpan<float> squaredGains = default)
    {
        var centers = filter.CenterDistances.Centers;
        Valid = unit == filter.Unit;
        unit = filter.Unit;
        shrink = 1;
        double scale = unit * filter.Problem.Distance.SquareMultiple;

        double[] drifts = centerDrifts.Measure();
        moved.Clear();
        for (int j = 0; j < centers.Count; j++)
        {
            float factor = squaredFactors.IsEmpty ? 1 : MathF.Sqrt(squaredFactors[j]);
            if (drifts[j] > 0 || factor != factors[j])
                moved.Add(j);
            shrink = factor < shrink * factors[j] ? factor / factors[j] : shrink;
            factors[j] = factor;
            updates[j].Drift = (float)drifts[j];
            updates[j].Gain = squaredGains.IsEmpty ? 1 : MathF.Sqrt(squaredGains[j]) * Up;
        }
        shrink *= Down * Down;
        if (Valid)
            FindDrops(drifts, scale);
    }

    /// <summary>
    /// Updates the bounds of a range of rows, lists those that must be searched, and returns how many.
    /// </summary>
    public int Sift(int start, int end, int* survivors)
    {
        fixed (
            float* uppers = upper,
                lowers = lower
        )
        fixed (int* clusters = labels)
        fixed (BoundsUpdate* own = updates)
            return filter.Kernels.Sift(
                new()
                {
                    Start = start,
                    End = end,
                    Labels = clusters,
                    Upper = uppers,
                    Lower = lowers,
                    Updates = own,
                    Shrink = shrink,
                },
                survivors
            );
    }

    /// <summary>The share of a sample of the rows that <see cref="Sift"/> would list.</summary>
    public double SampleSurvivors()
    {
        const int SampledRows = 256;
        int sampled = 0;
        int survivors = 0;
        for (long row = 0, step = (upper.Length / SampledRows) | 1; row < upper.Length; row += step)
        {
            var update = updates[labels[row]];
            float others = MathF.Min(lower[row], update.Reach - upper[row]) * shrink - update.Drop;
            survivors += (upper[row] + update.Drift) * update.Gain < others ? 0 : 1;
            sampled++;
        }
        return (double)survivors / Math.Max(sampled, 1);
    }

    /// <summary>What the distance to a centre is multiplied by in the lower bounds.</summary>
    public float Factor(int center) => factors[center];

    /// <summary>What the upper bounds of a cluster's rows are multiplied by before they are compared.</summary>
    public float Gain(int center) => updates[center].Gain;

    /// <summary>Records the bounds of a tile's rows from its Upper and Second, and spoils those.</summary>
    [MethodImpl(Hot.Code)]
    public void Set(Tile tile)
    {
        float* own = tile.Upper;
        float* others = tile.Second;
        int* rows = tile.Rows;
        nint count = tile.Count;
        for (nint lane = 0; lane < count; lane += 4)
        {
            (Vector128.Sqrt(Vector128.Load(own + lane)) * Up).Store(own + lane);
            (Vector128.Sqrt(Vector128.MaxNative(Vector128.Load(others + lane), default)) * Down).Store(others + lane);
        }
        fixed (
            float* uppers = upper,
                lowers = lower
        )
        {
            for (nint lane = 0; lane < count; lane++)
            {
                uppers[rows[lane]] = own[lane];
                lowers[rows[lane]] = others[lane];
            }
        }
    }

    /// <summary>Makes the next pass search a row, because its cluster was changed by other means.</summary>
    public void Forget(int row)
    {
        upper[row] = 0;
        lower[row] = float.NegativeInfinity;
    }

    // A lower bound falls by the greatest drift of another centre j, but never below what the distance from the row's
    // own centre to j proves: a centre beyond upper + lower is beyond the lower bound. With that sum cut down to the
    // cluster's reach only neighbours count, and one centre's leap leaves the bounds elsewhere as they were.
    private void FindDrops(double[] drifts, double scale)
    {
        var centers = filter.CenterDistances.Centers;
        int[] order = Ranking.Descending(drifts);
        int budget = upper.Length / order.Length / (centers.Columns <= 8 ? 1 : 8) + 1;
        FindReaches();
        filter.Problem.Workers.For(
            order.Length,
            (long)order.Length * Math.Min(budget, order.Length) * (centers.Columns + 8) / 2,
            (own, _) =>
            {
                ref var update = ref updates[own];
                float drop = 0;
                for (int rank = 0; rank < order.Length && drifts[order[rank]] > drop; rank++)
                {
                    int j = order[rank];
                    if (j == own)
                        continue;
                    double overlap =
                        rank > budget
                            ? double.PositiveInfinity
                            : ((double)update.Reach / factors[j] + update.Drift) * Up * Up
                                - Math.Sqrt(DenseKernels.SquaredDistance(centers[own], centers[j]) * scale) * Down;
                    drop = overlap <= drop ? drop : (float)(overlap < drifts[j] ? overlap : drifts[j]);
                }

                // If the drop is the greatest drift anyway, there is nothing to gain by a cut.
                int fastest = order[0] != own || order.Length == 1 ? order[0] : order[1];
                update.Drop = drop * Up;
                update.Reach = drop >= drifts[fastest] ? float.PositiveInfinity : update.Reach;
            }
        );
    }

    // Any reach is sound. This one cuts few rows short, and is not stretched by a cluster's stray rows.
    private void FindReaches()
    {
        const int SampledRows = 12;
        const double Margin = 1.3;
        double[] sums = new double[updates.Length];
        double[] counts = new double[updates.Length];
        for (long row = 0, step = (upper.Length / SampledRows / updates.Length) | 1; row < upper.Length; row += step)
        {
            if (upper[row] + lower[row] is > 0 and var sum)
            {
                sums[labels[row]] = sums[labels[row]] + sum;
                counts[labels[row]] = counts[labels[row]] + 1;
            }
        }
        for (int j = 0; j < updates.Length; j++)
            updates[j].Reach = counts[j] > 0 ? (float)(Margin * sums[j] / counts[j]) : float.PositiveInfinity;
    }
}
