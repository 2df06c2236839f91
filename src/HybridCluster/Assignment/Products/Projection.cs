using System.Runtime.CompilerServices;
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
    public const int MostWidth = 96;

    private const int Sample = 896;
    private const int PowerSteps = 2;

    private readonly TileKernels kernels;
    private readonly PanelBuffer basisBuffer;
    private readonly Panels basis;
    private readonly AlignedBuffer unusedSlacks;

    public Projection(Problem problem)
    {
        var directions = LeadingDirections(problem, WidthFor(problem.Rows.Columns) - 1);
        kernels = problem.Cache.Kernels;
        Width = directions.Count + 1;

        // A coordinate is off by g |x|, so all of them by sqrt(width) g |x|.
        Error = (float)(2.2 * (Math.Sqrt(Width) + 1) * (directions.Columns + 16) / (1 << 24));
        unusedSlacks = new AlignedBuffer(directions.Count);
        basis = new Panels { Count = directions.Count, Slacks = unusedSlacks.Start };
        basisBuffer = new PanelBuffer(kernels, Arithmetic.Floats, directions.Columns, ref basis);
        for (int j = 0; j < directions.Count; j++)
        {
            fixed (float* direction = Array.ConvertAll(directions[j].ToArray(), value => (float)value))
                basisBuffer.Set(basis, j, direction, 1, 1, 0);
        }
    }

    /// <summary>The length of z: at most <see cref="WidthFor"/>.</summary>
    public int Width { get; }

    /// <summary>
    /// With e this value, |z|^2 is made (1 + e) |x|^2 at least, which keeps r an upper bound; and P x . P x' is off by
    /// less than e |x| |x'|.
    /// </summary>
    public float Error { get; }

    /// <summary>An eighth of many columns; of few, where only tests ask for a projection, up to half.</summary>
    public static int WidthFor(int columns) => Math.Clamp((columns / 8) & ~3, Math.Min(12, columns / 2 + 1), MostWidth);

    /// <summary>Roughly the cycles that finding the directions takes.</summary>
    public static double SetUpCost(int columns) => 1.0 * PowerSteps * Sample * WidthFor(columns) * columns;

    /// <summary>
    /// A quick guess at whether few directions hold most of the variance. The mean squared cosine between rows is about
    /// 1 over the number of directions that matter.
    /// </summary>
    public static bool IsPromising(Problem problem)
    {
        const int GuessRows = 48;
        var sample = CenteredSample(problem, GuessRows);
        double squares = 0;
        double lengths = 0;
        double earlier = 0;
        for (int s = 0; s < sample.Count; s++)
        {
            for (int t = 0; t < s; t++)
                squares += Math.Pow(DenseKernels.Dot(sample[s], sample[t]), 2);
            double length = DenseKernels.Dot(sample[s], sample[s]);
            lengths += length * earlier;
            earlier += length;
        }
        return lengths <= squares * WidthFor(sample.Columns) / 3;
    }

    /// <summary>Writes z for one lane of a tile whose table holds the products of <see cref="Multiply"/>.</summary>
    [MethodImpl(Hot.Code)]
    public void Write(Tile tile, int lane, float* z)
    {
        for (int j = 0; j < Width - 1; j++)
            z[j] = tile.Bound(j, lane);
        double square = (1.0 + Error) * tile.Norms[lane] * tile.Norms[lane];
        double left = square - DenseKernels.Reduce<Product, float, float>(z, z, Width - 1);
        z[Width - 1] = (float)Math.Sqrt(Math.Max(left, 0));
    }

    /// <summary>Fills the table with the coordinates of a tile that has been packed and measured.</summary>
    public void Multiply(Tile tile)
    {
        if (basis.Count > 0)
            kernels.Multiply(tile, basis);
    }

    public void Dispose()
    {
        basisBuffer.Dispose();
        unusedSlacks.Dispose();
    }

    // Subspace iteration on a sample. The directions need only be orthonormal to be safe, and roughly principal to be
    // useful.
    private static Centers LeadingDirections(Problem problem, int count)
    {
        const int Group = 8;
        var sample = CenteredSample(problem, Sample);
        var directions = new Centers(count, sample.Columns);
        for (int j = 0; j < count; j++)
            sample[j * 9 % sample.Count].CopyTo(directions[j]);
        for (int step = 0; step < PowerSteps; step++)
        {
            var before = Orthonormal(directions, problem.Workers);
            var after = new Centers(before.Count, sample.Columns);
            problem.Workers.For(
                (before.Count + Group - 1) / Group,
                4L * before.Count * sample.Values.Length,
                (group, _) =>
                {
                    for (int s = 0; s < sample.Count; s++)
                    {
                        for (int j = group * Group; j < Math.Min((group + 1) * Group, before.Count); j++)
                            DenseKernels.AddScaled(sample[s], DenseKernels.Dot(sample[s], before[j]), after[j]);
                    }
                }
            );
            directions = after;
        }
        return Orthonormal(directions, problem.Workers);
    }

    private static Centers CenteredSample(Problem problem, int most)
    {
        var rows = problem.Rows;
        var sample = new Centers(Math.Min(most, rows.Count), rows.Columns);
        double unit = problem.Cache.Magnitude > 1e-290 ? 1 / problem.Cache.Magnitude : 1;
        for (int s = 0; s < sample.Count; s++)
        {
            var row = rows[(int)((long)rows.Count * s / sample.Count)];
            row.AddTo(sample[s], unit * problem.Distance.RowFactor(row));
            DenseKernels.AddScaled(problem.Cache.Origin, -unit, sample[s]);
        }
        return sample;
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
