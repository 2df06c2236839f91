using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>The products of a tile of rows with all centres, held in registers six centres at a time.</summary>
internal static unsafe class TiledProduct<V>
    where V : struct, ILanes<V>
{
    // The argmin follows the product in strips that are still in the first-level cache.
    private const int Strip = 16 * TileKernels.PanelWidth;

    [MethodImpl(Hot.Code)]
    public static void Bound(Tile tile, in Panels panels)
    {
        TableScan<V>.Reset(tile);
        for (int first = 0; first < panels.Count; first += Strip)
        {
            int end = Math.Min(first + Strip, panels.Count);
            Multiply(tile, panels, first, end);
            TableScan<V>.Finish(tile, panels, first, end);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void Multiply(Tile tile, in Panels panels, int first, int end)
    {
        if (panels.Arithmetic == Arithmetic.Floats)
            Multiply<ProductAccumulator<V>>(tile, tile.Packed, panels, first, end);
        else if (panels.Arithmetic == Arithmetic.Pairs)
            Multiply<PairAccumulator<V>>(tile, tile.Pairs, panels, first, end);
        else
            Multiply<DifferenceAccumulator<V>>(tile, tile.Packed, panels, first, end);
    }

    [MethodImpl(Hot.Code)]
    public static void MultiplySparse(
        float* values,
        int* indices,
        int length,
        float* panel,
        nint stride,
        float* products
    )
    {
        V even0 = default;
        V even1 = default;
        V odd0 = default;
        V odd1 = default;
        for (nint e = 0; e < length; e += 2)
        {
            float* column = panel + indices[e] * stride;
            V value = V.All(values[e]);
            even0 = V.MultiplyAdd(value, V.Load(column), even0);
            even1 = V.MultiplyAdd(value, V.Load(column + V.Count), even1);
            if (e + 1 == length)
                break;
            column = panel + indices[e + 1] * stride;
            value = V.All(values[e + 1]);
            odd0 = V.MultiplyAdd(value, V.Load(column), odd0);
            odd1 = V.MultiplyAdd(value, V.Load(column + V.Count), odd1);
        }
        V.Store(even0 + odd0, products);
        V.Store(even1 + odd1, products + V.Count);
    }

    public static float SquaredDistance(float* x, float* y, int columns) =>
        Reduce<SquaredDifferenceAccumulator<V>>(x, y, columns);

    public static float SquaredNorm(float* x, int columns) => Reduce<ProductAccumulator<V>>(x, x, columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply<TAccumulator>(Tile tile, float* rows, in Panels panels, int first, int end)
        where TAccumulator : struct, IAccumulator<V>
    {
        float* centers = panels.Values + (long)first * panels.Depth;
        float* table = tile.Table + (long)first * 2 * V.Count;
        if (tile.LineCount == 0)
        {
            Multiply<TAccumulator, NotFetching>(rows, centers, panels.Depth, end - first, table, null, 0, 0);
            return;
        }

        // The lines are spread evenly over the steps of the whole product, by a cursor with 16 bits of fraction.
        long panelCount = (panels.Count + TileKernels.PanelWidth - 1) / TileKernels.PanelWidth;
        long pace = ((long)tile.LineCount << 16) / (panelCount * panels.Depth);
        Multiply<TAccumulator, Fetching>(
            rows,
            centers,
            panels.Depth,
            end - first,
            table,
            tile.Lines,
            pace * (first / TileKernels.PanelWidth) * panels.Depth,
            pace
        );
        if (end == panels.Count)
            tile.LineCount = 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining | Hot.Code)]
    private static void Multiply<TAccumulator, TFetch>(
        float* rows,
        float* centers,
        int depth,
        int count,
        float* table,
        byte** lines,
        long cursor,
        long pace
    )
        where TAccumulator : struct, IAccumulator<V>
        where TFetch : struct
    {
        float* end = rows + (nint)depth * 2 * V.Count;
        for (; count > 0; count -= TileKernels.PanelWidth, table += TileKernels.PanelWidth * 2 * V.Count)
        {
            V a0 = default;
            V a1 = default;
            V a2 = default;
            V a3 = default;
            V a4 = default;
            V a5 = default;
            V b0 = default;
            V b1 = default;
            V b2 = default;
            V b3 = default;
            V b4 = default;
            V b5 = default;
            float* x = rows;
            do
            {
                V a = V.Load(x);
                V b = V.Load(x + V.Count);
                V c = V.All(centers[0]);
                TAccumulator.Add(a, c, ref a0);
                TAccumulator.Add(b, c, ref b0);
                c = V.All(centers[1]);
                TAccumulator.Add(a, c, ref a1);
                TAccumulator.Add(b, c, ref b1);
                c = V.All(centers[2]);
                TAccumulator.Add(a, c, ref a2);
                TAccumulator.Add(b, c, ref b2);
                c = V.All(centers[3]);
                TAccumulator.Add(a, c, ref a3);
                TAccumulator.Add(b, c, ref b3);
                c = V.All(centers[4]);
                TAccumulator.Add(a, c, ref a4);
                TAccumulator.Add(b, c, ref b4);
                c = V.All(centers[5]);
                TAccumulator.Add(a, c, ref a5);
                TAccumulator.Add(b, c, ref b5);
                if (typeof(TFetch) == typeof(Fetching))
                {
                    CpuCache.Prefetch(lines[cursor >> 16]);
                    cursor += pace;
                }
                centers += TileKernels.PanelWidth;
                x += 2 * V.Count;
            } while (x < end);
            Store(a0, b0, table, 0);
            Store(a1, b1, table, 1);
            Store(a2, b2, table, 2);
            Store(a3, b3, table, 3);
            Store(a4, b4, table, 4);
            Store(a5, b5, table, 5);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(V a, V b, float* table, int center)
    {
        V.Store(a, table + center * 2 * V.Count);
        V.Store(b, table + (center * 2 + 1) * V.Count);
    }

    [MethodImpl(Hot.Code)]
    private static float Reduce<TAccumulator>(float* x, float* y, int columns)
        where TAccumulator : struct, IAccumulator<V>
    {
        V s0 = default;
        V s1 = default;
        V s2 = default;
        V s3 = default;
        nint c = 0;
        for (; c + 4 * V.Count <= columns; c += 4 * V.Count)
        {
            TAccumulator.Add(V.Load(x + c), V.Load(y + c), ref s0);
            TAccumulator.Add(V.Load(x + c + V.Count), V.Load(y + c + V.Count), ref s1);
            TAccumulator.Add(V.Load(x + c + 2 * V.Count), V.Load(y + c + 2 * V.Count), ref s2);
            TAccumulator.Add(V.Load(x + c + 3 * V.Count), V.Load(y + c + 3 * V.Count), ref s3);
        }
        for (; c + V.Count <= columns; c += V.Count)
            TAccumulator.Add(V.Load(x + c), V.Load(y + c), ref s0);
        float sum = V.Sum(s0 + s1 + (s2 + s3));
        for (; c < columns; c++)
            sum += typeof(TAccumulator) == typeof(ProductAccumulator<V>) ? x[c] * y[c] : (x[c] - y[c]) * (x[c] - y[c]);
        return sum;
    }

    private readonly struct Fetching;

    private readonly struct NotFetching;
}
