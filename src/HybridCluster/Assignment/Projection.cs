using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Every row x as z = (P x, r): its coordinates in a few orthonormal directions, and the length of what is left.
/// Then |z - z'| is at most |x - x'|, and nearly that where the directions hold most of the variance.
/// </summary>
internal sealed unsafe class Projection : IDisposable
{
    private const int Sample = 1024;
    private const int PowerSteps = 2;
    private const int LeastColumns = 96;
    private const int MostWidth = 96;

    private readonly TileKernels kernels;
    private readonly PanelBuffer basisBuffer;
    private readonly Panels basis;
    private readonly AlignedBuffer unused;
    private readonly AlignedBuffer coordinates;

    private Projection(TileKernels kernels, Centers directions, int rows, WorkerPool workers)
    {
        this.kernels = kernels;
        Width = directions.Count + 1;

        // A coordinate is off by g |x|, so all of them by sqrt(width) g |x|.
        Error = (float)(2.2 * (Math.Sqrt(Width) + 1) * (directions.Columns + 16) / (1 << 24));
        unused = new AlignedBuffer(directions.Count);
        basis = new Panels { Count = directions.Count, Slacks = unused.Start };
        basisBuffer = new PanelBuffer(kernels, Arithmetic.Floats, directions.Columns, ref basis);
        float[] direction = new float[directions.Columns];
        for (int j = 0; j < directions.Count; j++)
        {
            for (int column = 0; column < direction.Length; column++)
                direction[column] = (float)directions[j][column];
            fixed (float* values = direction)
                basisBuffer.Set(basis, j, values, 1, 1, 0);
        }
        coordinates = workers.NewBuffer((long)rows * Width);
    }

    /// <summary>The length of z.</summary>
    public int Width { get; }

    /// <summary>
    /// With e this value, |z|^2 is made (1 + e) |x|^2 at least, which keeps r an upper bound; and P x . P x' is off by
    /// less than e |x| |x'|.
    /// </summary>
    public float Error { get; }

    /// <summary>The scale of the filter that the rows were packed by.</summary>
    public double Scale { get; private set; }

    /// <summary>
    /// Whether searches that compare each of some rows with this many centres in all would repay building a projection.
    /// </summary>
    public static bool Repays(Rows all, int rows, long centerVisits) =>
        all.Columns is >= LeastColumns and <= 1 << 14 && rows * centerVisits >= 256L * (all.Count + 16 * Sample);

    /// <summary>
    /// Null if memory is short, or if a few directions hold too little of the variance to rule anything out.
    /// </summary>
    public static Projection? Build(Rows all, Problem asker)
    {
        bool forced = asker.Tuning.Projection == true;
        long spare = Math.Min(asker.Tuning.SpareBytes ?? (1L << 32), forced ? long.MaxValue : all.Bytes / 5);
        int width = (int)
            Math.Min(
                Math.Min(MostWidth, forced ? all.Columns / 2 + 1 : all.Columns / 8),
                spare / sizeof(float) / Math.Max(all.Count, 1)
            );
        if (width < (forced ? 2 : 12))
            return null;
        var problem = asker.Whole();
        var directions = LeadingDirections(problem, (forced ? width : width & ~3) - 1, out double share);
        if (directions.Count == 0 || (share < 0.6 && !forced))
            return null;

        var projection = new Projection(problem.Cache.Kernels, directions, all.Count, problem.Workers);
        using var packer = new DenseFilter(problem, problem.Measure(new Centers(projection.Width, all.Columns)));
        packer.Load();
        projection.Scale = packer.Scale;
        var blocks = Blocks.Of(all.Count, packer.WorkPerRow);
        problem.Workers.For(blocks.Count, blocks.Work, (block, worker) =>
        {
            var tile = packer.TileOf(worker);
            for (int first = blocks.Start(block); first < blocks.End(block); first += tile.Lanes)
            {
                tile.Take(first, blocks.End(block));
                packer.Pack(tile);
                projection.Project(tile, projection.Of(first));
            }
        });
        return projection;
    }

    /// <summary>The z of a row of the whole data set.</summary>
    public float* Of(int sourceRow) => coordinates.Start + (long)sourceRow * Width;

    /// <summary>Writes z for each lane of a tile that has been packed and measured, one after another.</summary>
    public void Project(Tile tile, float* target)
    {
        kernels.Multiply(tile, basis);
        for (int lane = 0; lane < tile.Count; lane++, target += Width)
        {
            for (int j = 0; j < Width - 1; j++)
                target[j] = tile.Bound(j, lane);
            double left =
                (1.0 + Error) * tile.Norms[lane] * tile.Norms[lane]
                - DenseKernels.Reduce<Product, float, float>(target, target, Width - 1);
            target[Width - 1] = (float)Math.Sqrt(Math.Max(left, 0));
        }
    }

    public void Dispose()
    {
        basisBuffer.Dispose();
        unused.Dispose();
        coordinates.Dispose();
    }

    // Subspace iteration on a sample. The directions need only be orthonormal to be safe, and roughly principal to be
    // useful.
    private static Centers LeadingDirections(Problem problem, int count, out double share)
    {
        var rows = problem.Rows;
        double[] origin = problem.Cache.Origin;
        var sample = new Centers(Math.Min(Sample, rows.Count), rows.Columns);
        double unit = problem.Cache.Magnitude > 1e-290 ? 1 / problem.Cache.Magnitude : 1;
        for (int s = 0; s < sample.Count; s++)
        {
            var row = rows[(int)((long)rows.Count * s / sample.Count)];
            row.AddTo(sample[s], unit * problem.Distance.RowFactor(row));
            DenseKernels.AddScaled(origin, -unit, sample[s]);
        }

        // Directions are fitted to most of the sample and judged on the rest, where they cannot have learnt its noise.
        const int Group = 8;
        var directions = new Centers(count, rows.Columns);
        for (int j = 0; j < count; j++)
            sample[j * 7 % sample.Count].CopyTo(directions[j]);
        int judged = sample.Count / 8;
        for (int step = 0; step < PowerSteps; step++)
        {
            Centers before = Orthonormal(directions, problem.Workers);
            Centers after = directions = new Centers(before.Count, rows.Columns);
            problem.Workers.For(
                (before.Count + Group - 1) / Group,
                4L * before.Count * sample.Values.Length,
                (group, _) =>
                {
                    for (int s = judged; s < sample.Count; s++)
                    {
                        for (int j = group * Group; j < Math.Min((group + 1) * Group, before.Count); j++)
                            DenseKernels.AddScaled(sample[s], DenseKernels.Dot(sample[s], before[j]), after[j]);
                    }
                }
            );
        }
        directions = Orthonormal(directions, problem.Workers);

        double held = 0;
        double total = 0;
        for (int s = 0; s < judged; s++)
        {
            total += DenseKernels.Dot(sample[s], sample[s]);
            for (int j = 0; j < directions.Count; j++)
                held += Math.Pow(DenseKernels.Dot(sample[s], directions[j]), 2);
        }
        share = total > 0 ? held / total : 0;
        return directions;
    }

    // Gram-Schmidt, twice over. Vectors that depend on earlier ones are left out.
    private static Centers Orthonormal(Centers vectors, WorkerPool workers)
    {
        var kept = new List<int>();
        for (int j = 0; j < vectors.Count; j++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            double before = DenseKernels.Dot(vectors[j], vectors[j]);
            for (int pass = 0; pass < 2; pass++)
            {
                foreach (int i in kept)
                    DenseKernels.AddScaled(vectors[i], -DenseKernels.Dot(vectors[i], vectors[j]), vectors[j]);
            }
            double after = DenseKernels.Dot(vectors[j], vectors[j]);
            if (after <= 1e-16 * before || after < 1e-200)
                continue;
            DenseKernels.Divide(vectors[j], Math.Sqrt(after));
            kept.Add(j);
        }
        return vectors.Select([.. kept]);
    }
}
