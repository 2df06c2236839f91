using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

namespace HybridCluster.Kernels;

/// <summary>The products of a tile of rows with all centres, held in registers six centres at a time.</summary>
internal static unsafe class TiledProduct<V>
    where V : struct, ILanes<V>
{
    // The argmin follows the product in strips that are still in the first-level cache.
    private const int Strip = 16 * TileKernels.PanelWidth;

    private const int StepsForEachLine = 5;

    [MethodImpl(Hot.Code)]
    public static void Bound(Tile tile, in Panels panels)
    {
        TableScan<V>.Reset(tile, panels.Count);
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
            Multiply<PairAccumulator<V>>(tile, tile.Integers, panels, first, end);
        else if (panels.Arithmetic == Arithmetic.Bytes)
            Multiply<ByteAccumulator<V>>(tile, tile.Bytes, panels, first, end);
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
        Debug.Assert(first % TileKernels.PanelWidth == 0 && tile.Lanes == 2 * V.Count);
        var operands = new Operands
        {
            Rows = rows,
            RowsEnd = rows + (nint)panels.Steps * 2 * V.Count,
            Centers = panels.Values + (long)first * panels.Depth,
            Count = end - first,
            Table = tile.Table + (long)first * 2 * V.Count,
            Zeros = tile.Zeros,
        };
        if (tile.LineCount == 0)
        {
            Multiply<TAccumulator, NotFetching>(operands, null, 0, 0);
            return;
        }

        // The lines are spread evenly over the first strips, by a cursor with 16 bits of fraction. Fetching slows the
        // product, so it ends as soon as memory can keep up.
        long stripSteps = (long)Strip / TileKernels.PanelWidth * panels.Steps;
        long strips = (tile.LineCount * StepsForEachLine + stripSteps - 1) / stripSteps;
        long fetching = panels.Count == end - first ? panels.Count : Math.Min(panels.Count, strips * Strip);
        long steps = (fetching + TileKernels.PanelWidth - 1) / TileKernels.PanelWidth * panels.Steps;
        long pace = ((long)tile.LineCount << 16) / steps;
        long cursor = pace * (first / TileKernels.PanelWidth) * panels.Steps;
        Multiply<TAccumulator, Fetching>(operands, tile.Lines, cursor, pace);
        if (end >= fetching)
            tile.LineCount = 0;
    }

    // Bytes are summed in 16 bits for a chunk of columns, and then added to the table. All else is one chunk.
    [MethodImpl(MethodImplOptions.NoInlining | Hot.Code)]
    private static void Multiply<TAccumulator, TFetch>(in Operands operands, byte** lines, long cursor, long pace)
        where TAccumulator : struct, IAccumulator<V>
        where TFetch : struct
    {
        float* centers = operands.Centers;
        float* table = operands.Table;
        for (int left = operands.Count; left > 0; left -= TileKernels.PanelWidth)
        {
            float* x = operands.Rows;
            float* before = operands.Zeros;
            do
            {
                V a0 = Start<TAccumulator>(centers);
                V b0 = a0;
                V a1 = Start<TAccumulator>(centers + 1);
                V b1 = a1;
                V a2 = Start<TAccumulator>(centers + 2);
                V b2 = a2;
                V a3 = Start<TAccumulator>(centers + 3);
                V b3 = a3;
                V a4 = Start<TAccumulator>(centers + 4);
                V b4 = a4;
                V a5 = Start<TAccumulator>(centers + 5);
                V b5 = a5;
                float* end = operands.RowsEnd;
                if (typeof(TAccumulator) == typeof(ByteAccumulator<V>))
                {
                    centers += TileKernels.PanelWidth;
                    end = (float*)Math.Min((nuint)end, (nuint)(x + ByteFormat.ChunkSteps * 2 * V.Count));
                }
                do
                {
                    V a = V.Load(x);
                    V b = V.Load(x + V.Count);
                    Add<TAccumulator>(a, b, V.All(centers[0]), ref a0, ref b0);
                    Add<TAccumulator>(a, b, V.All(centers[1]), ref a1, ref b1);
                    Add<TAccumulator>(a, b, V.All(centers[2]), ref a2, ref b2);
                    Add<TAccumulator>(a, b, V.All(centers[3]), ref a3, ref b3);
                    Add<TAccumulator>(a, b, V.All(centers[4]), ref a4, ref b4);
                    Add<TAccumulator>(a, b, V.All(centers[5]), ref a5, ref b5);
                    if (typeof(TFetch) == typeof(Fetching))
                    {
                        CpuCache.Prefetch(lines[cursor >> 16]);
                        cursor += pace;
                    }
                    centers += TileKernels.PanelWidth;
                    x += 2 * V.Count;
                } while (x < end);
                Store<TAccumulator>(a0, b0, before, table, 0);
                Store<TAccumulator>(a1, b1, before, table, 1);
                Store<TAccumulator>(a2, b2, before, table, 2);
                Store<TAccumulator>(a3, b3, before, table, 3);
                Store<TAccumulator>(a4, b4, before, table, 4);
                Store<TAccumulator>(a5, b5, before, table, 5);
                before = table;
            } while (typeof(TAccumulator) == typeof(ByteAccumulator<V>) && x < operands.RowsEnd);
            table += TileKernels.PanelWidth * 2 * V.Count;
        }
    }

    // A sum of bytes starts by cancelling the rows' offset, which Arm's dot product never adds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Start<TAccumulator>(float* center) =>
        typeof(TAccumulator) == typeof(ByteAccumulator<V>) && !Dp.IsSupported ? V.All(*center) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TAccumulator>(V a, V b, V center, ref V withA, ref V withB)
        where TAccumulator : struct, IAccumulator<V>
    {
        TAccumulator.Add(a, center, ref withA);
        TAccumulator.Add(b, center, ref withB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TAccumulator>(V a, V b, float* before, float* table, int center)
    {
        if (typeof(TAccumulator) == typeof(ByteAccumulator<V>))
        {
            a = V.AddHalves(a, V.Load(before + center * 2 * V.Count));
            b = V.AddHalves(b, V.Load(before + (center * 2 + 1) * V.Count));
        }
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

    private struct Operands
    {
        public float* Rows;
        public float* RowsEnd;
        public float* Centers;
        public int Count;
        public float* Table;
        public float* Zeros;
    }

    private readonly struct Fetching;

    private readonly struct NotFetching;
}
