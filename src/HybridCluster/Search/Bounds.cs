namespace HybridCluster;

/// <summary>
/// Hamerly's bounds, kept from one pass to the next: for each row, an upper bound on the distance to its own centre and
/// a lower bound on the distance to all others. A row whose bounds are apart keeps its cluster without being read.
/// Distances are square roots of the screen's units, and every update rounds outward.
/// For Hartigan's method the lower bound is on factor(j) times the distance to j, and must exceed gain(own) times the upper.
/// </summary>
internal sealed unsafe class Bounds
{
    private const float Up = 1 + 1f / (1 << 22), Down = 1 - 1f / (1 << 22);

    private readonly Screen screen;
    private readonly Centers seen;
    private readonly float[] upper, lower, factors;
    private readonly Update[] updates;

    // [worker][cluster] The greatest upper + lower of the cluster's rows. A centre farther than that from theirs is beyond all their lower bounds.
    private readonly float[][] reaches;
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
        (factors, updates, versions) = (new float[clusters], new Update[clusters], new int[clusters]);
        reaches = new float[screen.Problem.Team.Size][];
        for (int worker = 0; worker < reaches.Length; worker++)
            reaches[worker] = new float[clusters + 32];
    }

    /// <summary>Whether the bounds hold; if not, the next pass must search every row.</summary>
    public bool Valid { get; private set; }

    /// <summary>Null where the triangle inequality does not hold, or where a sparse row is searched about as fast as centres are compared.</summary>
    public static Bounds? For(Screen screen)
    {
        var problem = screen.Problem;
        bool affordable = problem.Tuning.SpareBytes is not { } spare || 8L * problem.Rows.Count <= spare / 2;
        return problem.Geometry.SquareMultiple > 0 && (problem.Tuning.Bounds ?? (affordable && !problem.Rows.IsSparse)) ? new Bounds(screen) : null;
    }

    /// <summary>Accounts for how far the centres have moved since the last pass. Call it after the screen has loaded them.</summary>
    /// <param name="squaredFactors">Each at most 1; empty for all 1.</param>
    /// <param name="squaredGains">Each at least 1; empty for all 1.</param>
    public void Advance(ReadOnlySpan<float> squaredFactors = default, ReadOnlySpan<float> squaredGains = default)
    {
        var centers = screen.Ruler.Centers;
        (Valid, unit, shrink) = (unit == screen.Unit, screen.Unit, 1);
        double scale = unit * screen.Problem.Geometry.SquareMultiple, floor = screen.Floor;
        float[] drifts = new float[centers.Count];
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
            updates[j] = new(drifts[j], 0, squaredGains.IsEmpty ? 1 : MathF.Sqrt(squaredGains[j]) * Up);
        }
        shrink *= Down * Down;
        if (Valid)
            FindDrops(drifts, scale);
        foreach (float[] reach in reaches)
            Array.Clear(reach);
    }

    /// <summary>Updates the bounds of a range of rows, lists those that must be searched, and returns how many.</summary>
    public int Sift(int start, int end, int[] labels, int worker, int* survivors)
    {
        int count = 0;
        float ratio = shrink;
        fixed (float* uppers = upper, lowers = lower, reach = reaches[worker])
        fixed (int* clusters = labels)
        fixed (Update* all = updates)
        {
            for (nint i = start; i < end; i++)
            {
                nint cluster = clusters[i];
                var update = all + cluster;
                float u = (uppers[i] + update->Drift) * Up, l = lowers[i] * ratio - update->Drop;
                uppers[i] = u;
                lowers[i] = l;
                survivors[count] = (int)i;
                count += l > u * update->Gain ? 0 : 1;
                if (l + u > reach[cluster])
                    reach[cluster] = l + u;
            }
        }
        return count;
    }

    /// <summary>Records a searched row's bounds, given in the screen's units.</summary>
    public void Set(int row, int cluster, float ownUpper, float othersLower, int worker)
    {
        float u = MathF.Sqrt(ownUpper) * Up, l = MathF.Sqrt(othersLower > 0 ? othersLower : 0) * Down;
        upper[row] = u;
        lower[row] = l;
        ref float reach = ref reaches[worker][cluster];
        if (l + u > reach)
            reach = l + u;
    }

    /// <summary>Makes the next pass search a row, because its cluster was changed by other means.</summary>
    public void Forget(int row) => (upper[row], lower[row]) = (0, float.NegativeInfinity);

    // A lower bound falls by the greatest drift of another centre j, but never below what the distance from the row's own
    // centre to j proves. So only neighbours count, and one centre's leap leaves the bounds elsewhere as they were.
    private void FindDrops(float[] drifts, double scale)
    {
        var centers = screen.Ruler.Centers;
        int[] order = new int[drifts.Length];
        for (int j = 0; j < order.Length; j++)
            order[j] = j;
        Array.Sort(drifts, order);
        int budget = upper.Length / order.Length / (centers.Columns <= 8 ? 1 : 8) + 1;
        screen.Problem.Team.For(order.Length, (long)order.Length * Math.Min(budget, order.Length) * (centers.Columns + 8) / 2, (own, _) =>
        {
            float reach = 0, drop = 0;
            foreach (float[] seenByWorker in reaches)
                reach = Math.Max(reach, seenByWorker[own]);
            for (int rank = order.Length - 1, left = budget; rank >= 0 && drifts[rank] > drop; rank--)
            {
                int j = order[rank];
                if (j == own)
                    continue;
                double overlap = left-- <= 0 ? double.PositiveInfinity
                    : ((double)reach / factors[j] + updates[own].Drift) * Up * Up - Math.Sqrt(DenseKernels.SquaredDistance(centers[own], centers[j]) * scale) * Down;
                drop = overlap <= drop ? drop : overlap < drifts[rank] ? (float)overlap : drifts[rank];
            }
            updates[own].Drop = drop * Up;
        });
    }

    private record struct Update(float Drift, float Drop, float Gain);
}
