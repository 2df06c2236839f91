using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Finds one dense row's nearest centre exactly, for centres that no longer change. It allocates nothing, and any
/// number of threads may share it. Float distances settle the row if its two nearest are further apart than their
/// errors; otherwise double precision does.
/// </summary>
internal sealed unsafe class SingleRowSearch
{
    // The row is packed on the stack.
    private const int MostColumns = 8192;
    private const int LeastCenters = 8;
    private const int MostValues = 1 << 28;
    private const double Roundoff = 1.0 / (1 << 24);

    private readonly CenterDistances centerDistances;
    private readonly Distance distance;
    private readonly TileKernels kernels;
    private readonly int columns;
    private readonly int stride;
    private readonly int padded;
    private readonly double scale;
    private readonly double floor;
    private readonly double[] origin = [];
    private readonly float[] singleOrigin = [];

    // The centres start on a cache line of the pinned array. They are null if every row is left to double precision.
    private readonly float[] pinned = [];
    private readonly float* centers;

    // The length of the longest centre, and for the cosine what rounding a row's direction adds.
    private readonly double reach;

    public SingleRowSearch(Distance distance, CenterDistances centerDistances, TileKernels kernels)
    {
        this.distance = distance;
        this.centerDistances = centerDistances;
        this.kernels = kernels;
        var table = centerDistances.Centers;
        columns = table.Columns;
        if (
            !distance.HasEuclideanBounds
            || table.Count < LeastCenters
            || columns > MostColumns
            || table.Values.Length > MostValues
        )
            return;

        // Rows may be far larger than the centres before their squares overflow.
        double magnitude = DenseKernels.LargestMagnitude(table.Values);
        scale = magnitude > 0 ? Math.ScaleB(1, Math.Clamp(20 - Math.ILogB(magnitude), -480, 480)) : 1;
        floor = columns * (1e-27 + (1e-321 + distance.AbsoluteError) * scale * scale / distance.SquareMultiple);
        origin = new double[columns];
        for (int j = 0; j < table.Count; j++)
            DenseKernels.AddScaled(table[j], scale / table.Count, origin);
        singleOrigin = Array.ConvertAll(origin, value => (float)value);
        origin = Array.ConvertAll(singleOrigin, value => (double)value);

        int lanes = kernels.Lanes / 2;
        stride = (columns + 3) & ~3;
        padded = (table.Count + lanes - 1) / lanes * lanes;
        pinned = GC.AllocateArray<float>(padded * stride + CpuCache.Line, pinned: true);
        centers = (float*)(((nuint)Unsafe.AsPointer(ref pinned[0]) + CpuCache.Line) & ~(nuint)(CpuCache.Line - 1));
        for (int j = 0; j < padded; j++)
        {
            float* target = centers + (long)(j / lanes) * lanes * stride + j % lanes;
            double square = 0;
            for (int column = 0; column < columns; column++)
            {
                float value = j < table.Count ? (float)(table[j][column] * scale - origin[column]) : float.MaxValue;
                target[column * lanes] = value;
                square += (double)value * value;
            }
            if (j < table.Count)
                reach = Math.Max(reach, Math.Sqrt(square));
        }
        reach += distance.IsSpherical ? 2 * scale : 0;
    }

    [SkipLocalsInit]
    [MethodImpl(Hot.Code)]
    public int Nearest(in Row row)
    {
        if (centers is null)
            return centerDistances.Nearest(row);

        float* x = stackalloc float[stride];
        new Span<float>(x + columns, stride - columns).Clear();
        double square;
        fixed (double* shift = origin)
        fixed (float* singleShift = singleOrigin)
            square = kernels.PackRow(
                row.Values,
                row.IsSingle,
                columns,
                scale * distance.RowFactor(row),
                shift,
                singleShift,
                x
            );
        var found = kernels.ScanRow(x, stride, centers, padded);
        GC.KeepAlive(pinned);

        // As in DenseFilter.Refine. A row whose square overflows gives no number, and fails the comparison.
        double gamma = Filter.Gamma(columns);
        double error = 2 * Roundoff * (Math.Sqrt(square) + reach);
        double upper = Math.Sqrt(found.Least) * (1 + gamma) + error;
        double lower = Math.Sqrt(Math.Min(found.Second, float.MaxValue)) * (1 - gamma) - error;
        return lower > upper && lower * lower - floor > upper * upper + floor
            ? found.Center
            : centerDistances.Nearest(row);
    }
}
