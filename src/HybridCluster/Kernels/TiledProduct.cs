using System.Runtime.CompilerServices;

namespace HybridCluster;

/// <summary>The products of a tile of rows with all centres, held in registers six centres at a time.</summary>
internal static unsafe class TiledProduct<V> where V : struct, ILanes<V>
{
    // The argmin follows the product in strips that are still in the first-level cache.
    private const int Strip = 16 * TileKernels.PanelWidth;

    private interface IStep
    {
        static abstract V Add(V x, V center, V sum);
    }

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

    public static void Multiply(Tile tile, in Panels panels, int first, int end)
    {
        float* centers = panels.Values + (long)first * panels.Depth, table = tile.Table + (long)first * 2 * V.Count;
        if (panels.Arithmetic == Arithmetic.Floats)
            Multiply<FloatStep>(tile.Packed, centers, panels.Depth, end - first, table);
        else if (panels.Arithmetic == Arithmetic.Pairs)
            Multiply<PairStep>(tile.Pairs, centers, panels.Depth, end - first, table);
        else
            Multiply<DifferenceStep>(tile.Packed, centers, panels.Depth, end - first, table);
    }

    public static void MultiplySparse(float* values, int* indices, int length, float* panel, float* products)
    {
        V even0 = default, even1 = default, odd0 = default, odd1 = default;
        for (nint e = 0; e < length; e += 2)
        {
            float* column = panel + (nint)indices[e] * 2 * V.Count;
            V value = V.All(values[e]);
            even0 = V.MultiplyAdd(value, V.Load(column), even0);
            even1 = V.MultiplyAdd(value, V.Load(column + V.Count), even1);
            if (e + 1 == length)
                break;
            column = panel + (nint)indices[e + 1] * 2 * V.Count;
            value = V.All(values[e + 1]);
            odd0 = V.MultiplyAdd(value, V.Load(column), odd0);
            odd1 = V.MultiplyAdd(value, V.Load(column + V.Count), odd1);
        }
        V.Store(even0 + odd0, products);
        V.Store(even1 + odd1, products + V.Count);
    }

    public static float SquaredDistance(float* x, float* y, int columns) => Reduce<SquaredDifferenceStep>(x, y, columns);

    public static float SquaredNorm(float* x, int columns) => Reduce<FloatStep>(x, x, columns);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Multiply<TStep>(float* rows, float* centers, int depth, int count, float* table) where TStep : struct, IStep
    {
        float* end = rows + (nint)depth * 2 * V.Count;
        for (; count > 0; count -= TileKernels.PanelWidth, table += TileKernels.PanelWidth * 2 * V.Count)
        {
            V a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
            V b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
            float* x = rows;
            do
            {
                V a = V.Load(x), b = V.Load(x + V.Count), c = V.All(centers[0]);
                a0 = TStep.Add(a, c, a0);
                b0 = TStep.Add(b, c, b0);
                c = V.All(centers[1]);
                a1 = TStep.Add(a, c, a1);
                b1 = TStep.Add(b, c, b1);
                c = V.All(centers[2]);
                a2 = TStep.Add(a, c, a2);
                b2 = TStep.Add(b, c, b2);
                c = V.All(centers[3]);
                a3 = TStep.Add(a, c, a3);
                b3 = TStep.Add(b, c, b3);
                c = V.All(centers[4]);
                a4 = TStep.Add(a, c, a4);
                b4 = TStep.Add(b, c, b4);
                c = V.All(centers[5]);
                a5 = TStep.Add(a, c, a5);
                b5 = TStep.Add(b, c, b5);
                centers += TileKernels.PanelWidth;
                x += 2 * V.Count;
            }
            while (x < end);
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

    private static float Reduce<TStep>(float* x, float* y, int columns) where TStep : struct, IStep
    {
        V s0 = default, s1 = default, s2 = default, s3 = default;
        nint c = 0;
        for (; c + 4 * V.Count <= columns; c += 4 * V.Count)
        {
            s0 = TStep.Add(V.Load(x + c), V.Load(y + c), s0);
            s1 = TStep.Add(V.Load(x + c + V.Count), V.Load(y + c + V.Count), s1);
            s2 = TStep.Add(V.Load(x + c + 2 * V.Count), V.Load(y + c + 2 * V.Count), s2);
            s3 = TStep.Add(V.Load(x + c + 3 * V.Count), V.Load(y + c + 3 * V.Count), s3);
        }
        for (; c + V.Count <= columns; c += V.Count)
            s0 = TStep.Add(V.Load(x + c), V.Load(y + c), s0);
        float sum = V.Sum(s0 + s1 + (s2 + s3));
        for (; c < columns; c++)
            sum += typeof(TStep) == typeof(FloatStep) ? x[c] * y[c] : (x[c] - y[c]) * (x[c] - y[c]);
        return sum;
    }

    private readonly struct FloatStep : IStep
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Add(V x, V center, V sum) => V.MultiplyAdd(x, center, sum);
    }

    private readonly struct PairStep : IStep
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Add(V x, V center, V sum) => V.MultiplyPairsAdd(x, center, sum);
    }

    private readonly struct DifferenceStep : IStep
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Add(V x, V center, V sum) => sum + V.Abs(x - center);
    }

    private readonly struct SquaredDifferenceStep : IStep
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Add(V x, V center, V sum)
        {
            V difference = x - center;
            return V.MultiplyAdd(difference, difference, sum);
        }
    }
}
