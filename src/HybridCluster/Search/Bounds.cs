using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster;

/// <summary>
/// Hamerly's bounds, kept from one pass to the next: for each row, an upper bound on the distance to its own centre and
/// a lower bound on the distance to all others. A row whose bounds are apart keeps its cluster without being read.
/// Distances are square roots of the screen's units, and every update rounds outward.
/// For Hartigan's method the lower bound is on factor(j) times the distance to j, and must exceed gain(own) times the upper.
/// </summary>
internal sealed unsafe class Bounds
{
    private const float Up = BoundsRange.Up, Down = BoundsRange.Down;

    private readonly Screen screen;
    private readonly Centers seen;
    private readonly float[] upper, lower, factors;

    // [worker][cluster] The workers' copies differ only in the reach that each has seen.
    private readonly BoundsUpdate[][] updates;
    private readonly int[] versions;
    private double unit;
    private float shrink;

    private Bounds(Screen screen)
    {
        this.screen = screen;
        int clusters = screen.Ruler.Centers.Count;
        seen = new Centers(clusters, screen.Ruler.Centers.Columns);
        upper = GC.AllocateUninitializedArray<float>(screen.Problem.Rows.Count);
        lower = GC.AllocateUninitializedArray<float>(upper.Length);
        (factors, versions) = (new float[clusters], new int[clusters]);
        updates = new BoundsUpdate[screen.Problem.Team.Size][];
        for (int worker = 0; worker < updates.Length; worker++)
            updates[worker] = new BoundsUpdate[clusters + 8];
    }

    /// <summary>Whether the bounds hold; if not, the next pass must search every row.</summary>
    public bool Valid { get; private set; }

    /// <summary>Null where the triangle inequality does not hold, or where sparse rows are searched about as fast as their dense centres are compared.</summary>
    public static Bounds? For(Screen screen)
    {
        var problem = screen.Problem;
        bool affordable = problem.Tuning.SpareBytes is not { } spare || 8L * problem.Rows.Count <= spare / 2;
        bool pays = !problem.Rows.IsSparse || (long)problem.Rows.Count * problem.Rows.MeanLength >= 64L * problem.Rows.Columns;
        return problem.Geometry.SquareMultiple > 0 && (problem.Tuning.Bounds ?? (affordable && pays)) ? new Bounds(screen) : null;
    }

    /// <summary>Accounts for how far the centres have moved since the last pass. Call it after the screen has loaded them.</summary>
    /// <param name="squaredFactors">Each at most 1; empty for all 1.</param>
    /// <param name="squaredGains">Each at least 1; empty for all 1.</param>
    public void Advance(ReadOnlySpan<float> squaredFactors = default, ReadOnlySpan<float> squaredGains = default)
    {
        var centers = screen.Ruler.Centers;
        (Valid, unit, shrink) = (unit == screen.Unit, screen.Unit, 1);
        double scale = unit * screen.Problem.Geometry.SquareMultiple, floor = screen.Floor;
        double[] drifts = new double[centers.Count];
        for (int j = 0; j < centers.Count; j++)
        {
            if (versions[j] != screen.Ruler.Versions[j])
            {
                drifts[j] = (float)Math.Sqrt(DenseKernels.SquaredDistance(centers[j], seen[j]) * scale + floor) * Up;
                centers[j].CopyTo(seen[j]);
                versions[j] = screen.Ruler.Versions[j];
            }
            float factor = squaredFactors.IsEmpty ? 1 : MathF.Sqrt(squaredFactors[j]);
            shrink = factor < shrink * factors[j] ? factor / factors[j] : shrink;
            factors[j] = factor;
            (updates[0][j].Drift, updates[0][j].Gain) = ((float)drifts[j], squaredGains.IsEmpty ? 1 : MathF.Sqrt(squaredGains[j]) * Up);
        }
        shrink *= Down * Down;
        if (Valid)
            FindDrops(drifts, scale);
        for (int j = 0; j < centers.Count; j++)
            updates[0][j].Reach = 0;
        for (int worker = 1; worker < updates.Length; worker++)
            Array.Copy(updates[0], updates[worker], centers.Count);
    }

    /// <summary>Updates the bounds of a range of rows, lists those that must be searched, and returns how many.</summary>
    public int Sift(int start, int end, int[] labels, int worker, int* survivors)
    {
        fixed (float* uppers = upper, lowers = lower)
        fixed (int* clusters = labels)
        fixed (BoundsUpdate* own = updates[worker])
            return screen.Kernels.Sift(new() { Start = start, End = end, Labels = clusters, Upper = uppers, Lower = lowers, Updates = own, Shrink = shrink }, survivors);
    }

    /// <summary>Records the bounds of a tile's rows from its Nearest (their clusters), Upper and Second, and spoils the last two.</summary>
    [MethodImpl(Hot.Code)]
    public void Set(Tile tile, int worker)
    {
        float* own = tile.Upper, others = tile.Second;
        int* rows = tile.Rows, clusters = tile.Nearest;
        nint count = tile.Count;
        for (nint lane = 0; lane < count; lane += 4)
        {
            (Vector128.Sqrt(Vector128.Load(own + lane)) * Up).Store(own + lane);
            (Vector128.Sqrt(Vector128.MaxNative(Vector128.Load(others + lane), default)) * Down).Store(others + lane);
        }
        fixed (float* uppers = upper, lowers = lower)
        fixed (BoundsUpdate* all = updates[worker])
        {
            for (nint lane = 0; lane < count; lane++)
            {
                float reach = (uppers[rows[lane]] = own[lane]) + (lowers[rows[lane]] = others[lane]);
                if (reach > all[clusters[lane]].Reach)
                    all[clusters[lane]].Reach = reach;
            }
        }
    }

    /// <summary>Makes the next pass search a row, because its cluster was changed by other means.</summary>
    public void Forget(int row) => (upper[row], lower[row]) = (0, float.NegativeInfinity);

    // A lower bound falls by the greatest drift of another centre j, but never below what the distance from the row's own
    // centre to j proves: a centre beyond the cluster's reach is beyond all its rows' lower bounds.
    // So only neighbours count, and one centre's leap leaves the bounds elsewhere as they were.
    private void FindDrops(double[] drifts, double scale)
    {
        var centers = screen.Ruler.Centers;
        int[] order = Ranking.Descending(drifts);
        int budget = upper.Length / order.Length / (centers.Columns <= 8 ? 1 : 8) + 1;
        screen.Problem.Team.For(order.Length, (long)order.Length * Math.Min(budget, order.Length) * (centers.Columns + 8) / 2, (own, _) =>
        {
            float reach = 0, drop = 0;
            foreach (var seenByWorker in updates)
                reach = Math.Max(reach, seenByWorker[own].Reach);
            for (int rank = 0; rank < order.Length && drifts[order[rank]] > drop; rank++)
            {
                int j = order[rank];
                if (j == own)
                    continue;
                double overlap = rank > budget ? double.PositiveInfinity
                    : ((double)reach / factors[j] + updates[0][own].Drift) * Up * Up - Math.Sqrt(DenseKernels.SquaredDistance(centers[own], centers[j]) * scale) * Down;
                drop = overlap <= drop ? drop : (float)(overlap < drifts[j] ? overlap : drifts[j]);
            }
            updates[0][own].Drop = drop * Up;
        });
    }
}
