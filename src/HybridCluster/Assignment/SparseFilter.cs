using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// The product for sparse rows. The centres are held transposed, so that one stored value
/// updates a vector of centres. Rows cannot be shifted without filling them, so all is measured from zero.
/// </summary>
internal sealed unsafe class SparseFilter : ProductFilter
{
    private readonly Rows rows;
    private readonly int lanes;
    private readonly int columns;
    private readonly int stride;
    private readonly AlignedBuffer transposed;
    private readonly AlignedBuffer zeros;

    public SparseFilter(Problem problem, CenterDistances centerDistances)
        : base(problem, centerDistances, problem.Rows.Columns / problem.Cache.Kernels.Lanes)
    {
        rows = problem.Rows;
        lanes = Kernels.Lanes;
        columns = problem.Rows.Columns;
        stride = (panels.Count + lanes - 1) / lanes * lanes;
        transposed = problem.Workers.NewBuffer((long)stride * columns);
        zeros = new AlignedBuffer(2L * columns);
    }

    public override long WorkPerRow => 2 * base.WorkPerRow;

    public static bool Takes(FilterForm form) => form is FilterForm.SquaredDifferences or FilterForm.Linear;

    [MethodImpl(Hot.Code)]
    public override void Bound(Tile tile)
    {
        float* products = stackalloc float[Tile.MostLanes];
        for (int lane = 0; lane < tile.Count; lane++)
        {
            var row = rows[tile.Rows[lane]];
            Measure(tile, lane, row, tile.Packed);
            for (int first = 0; first < panels.Count; first += lanes)
            {
                Kernels.MultiplySparse(
                    tile.Packed,
                    row.Indices,
                    row.Length,
                    transposed.Start + first,
                    stride,
                    products
                );
                float* entry = tile.Table + (long)first * lanes + lane;
                for (nint j = 0, count = Math.Min(lanes, panels.Count - first); j < count; j++, entry += lanes)
                    *entry = products[j];
            }
        }
        Kernels.Finish(tile, panels);
    }

    public override void Dispose()
    {
        transposed.Dispose();
        zeros.Dispose();
        base.Dispose();
    }

    protected override void Load(List<int> changed, bool rescaled)
    {
        bool[] stale = new bool[(panels.Count + lanes - 1) / lanes];
        foreach (int center in changed)
            stale[center / lanes] = true;
        Problem.Workers.For(stale.Length, 4L * changed.Count * columns, (panel, worker) =>
        {
            if (stale[panel])
                LoadPanel(panel * lanes, TileOf(worker));
        });
    }

    private void LoadPanel(int first, Tile tile)
    {
        float* panel = transposed.Start + first;
        int count = Math.Min(lanes, panels.Count - first);
        fixed (double* vectors = (Linear?.Slopes ?? CenterDistances.Centers).Values)
        {
            for (int lane = 0; lane < lanes; lane++)
                tile.Addresses[lane] =
                    lane < count ? (byte*)(vectors + (long)(first + lane) * columns) : (byte*)zeros.Start;
            tile.SetFactors(Linear is null ? -2 * Scale : SlopeScale);
            Kernels.Pack(tile, isSingle: false, columns, (double*)zeros.Start, zeros.Start, panel, stride);
        }

        for (int j = first; j < first + count; j++)
        {
            if (Linear is null)
            {
                double square =
                    DenseKernels.Dot(CenterDistances.Centers[j], CenterDistances.Centers[j]) * Scale * Scale;
                SetTerm(j, square, (8 * Roundoff + CenterDistances.Rounding) * square);
                panels.Slacks[j] = (float)(-2 * Math.Sqrt(square + Floor));
                continue;
            }
            bool infinite = Linear.Slopes[j].Contains(double.PositiveInfinity);
            float cap = (float)(SlopeCap * SlopeScale);
            float largest = 0;
            for (float* entry = panel + (j - first), end = entry + (long)columns * stride; entry < end; entry += stride)
            {
                *entry = *entry > cap ? cap : *entry;
                largest = Math.Abs(*entry) > largest ? Math.Abs(*entry) : largest;
            }
            double term = Linear.TermFromZero(j) * Unit;
            SetTerm(j, term, 8 * Roundoff * Math.Abs(term), infinite);
            panels.Slacks[j] = -largest;
        }
    }

    // The product is off by g |x| |v|, or for a slope by g |x|_1 max |v|, where g follows the row's own length. Norms
    // takes the row's side of that.
    [MethodImpl(Hot.Code)]
    private void Measure(Tile tile, int lane, in Row row, float* values)
    {
        double factor = Scale * Problem.Distance.RowFactor(row);
        double square = 0;
        double sum = 0;
        for (int e = 0; e < row.Length; e++)
        {
            double value = row.Value(e) * factor;
            values[e] = (float)value;
            CpuCache.Prefetch(transposed.Start + (long)row.Indices[e] * stride);
            square += value * value;
            sum += Math.Abs(value);
        }
        double gamma = row.Length <= DenseFilter.MostColumns ? Gamma(row.Length) : 2;
        double term = Linear is null ? square : 0;
        double error = (8 * Roundoff + CenterDistances.Rounding) * term + Floor;
        tile.Norms[lane] = (float)(gamma * (Linear is null ? Math.Sqrt(square) : sum));
        tile.Errors[lane] = (float)error;
        tile.Terms[lane] = (float)(term - error);
    }
}
