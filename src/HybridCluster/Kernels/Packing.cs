using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>Brings rows into a tile: shifted to near the origin, scaled into float's range, and transposed.</summary>
internal static unsafe class Packing<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(Hot.Code)]
    public static void Pack(
        Tile tile,
        bool isSingle,
        int columns,
        double* origin,
        float* singleOrigin,
        float* packed,
        nint stride
    )
    {
        if (isSingle && tile.FactorsFitFloat && V.Count >= 4 && columns < 4)
            PackNarrow((float**)tile.Addresses, columns, tile.SingleFactors, singleOrigin, packed, stride);
        else if (isSingle && tile.FactorsFitFloat && V.Count >= 4)
            Transpose(new RawSource(tile.Addresses), columns, tile.SingleFactors, singleOrigin, packed, stride);
        else
            PackInDouble(new ShiftedSource(tile.Addresses, isSingle, tile.Factors, origin), columns, packed, stride);
    }

    [MethodImpl(Hot.Code)]
    public static float PackRow(
        void* row,
        bool isSingle,
        int columns,
        double factor,
        double* origin,
        float* singleOrigin,
        float* packed
    )
    {
        nint c = 0;
        if (isSingle && Tile.FitsFloat(factor))
        {
            for (V scale = V.All((float)factor); c + V.Count <= columns; c += V.Count)
                V.Store(V.Load((float*)row + c) * scale - V.Load(singleOrigin + c), packed + c);
        }
        else
        {
            byte* address = (byte*)row;
            for (var source = new ShiftedSource(&address, isSingle, &factor, origin); c + 4 <= columns; c += 4)
                source.Quad(0, c).Store(packed + c);
        }
        for (; c < columns; c++)
            packed[c] = (float)((isSingle ? ((float*)row)[c] : ((double*)row)[c]) * factor - origin[c]);
        return TiledProduct<V>.SquaredNorm(packed, columns);
    }

    [MethodImpl(Hot.Code)]
    public static void PackBytes(Tile tile, int rowBytes)
    {
        Debug.Assert(rowBytes % 16 == 0);
        Transpose(new BitSource(tile.Addresses), rowBytes / 4, null, null, tile.Integers, 2 * V.Count);
        V.Store(V.Load(tile.Integers), tile.Norms);
        V.Store(V.Load(tile.Integers + V.Count), tile.Norms + V.Count);
    }

    [MethodImpl(Hot.Code)]
    public static void SumSquares(Tile tile, int columns)
    {
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            V s0 = default;
            V s1 = default;
            V s2 = default;
            V s3 = default;
            float* x = tile.Packed + half;
            int c = 0;
            for (; c + 4 <= columns; c += 4, x += 8 * V.Count)
            {
                s0 = AddSquare(x, s0);
                s1 = AddSquare(x + 2 * V.Count, s1);
                s2 = AddSquare(x + 4 * V.Count, s2);
                s3 = AddSquare(x + 6 * V.Count, s3);
            }
            for (; c < columns; c++, x += 2 * V.Count)
                s0 = AddSquare(x, s0);
            V.Store(s0 + s1 + (s2 + s3), tile.Norms + half);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void Measure(Tile tile, float weight, float a, float b, float floor)
    {
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            // The small constant stands for squares that underflowed, so that the norm is never too short.
            V square = V.Load(tile.Norms + half);
            V norm = V.Sqrt(square + V.All(1e-30f));
            V error = V.MultiplyAdd(V.All(a), square, V.MultiplyAdd(V.All(b), norm, V.All(floor)));
            V.Store(norm, tile.Norms + half);
            V.Store(error, tile.Errors + half);
            V.Store(V.All(weight) * square - error, tile.Terms + half);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void RoundToPairs(Tile tile, int columns)
    {
        V length = V.All(TileKernels.PairLength);
        V scale0 = length / V.Load(tile.Norms);
        V scale1 = length / V.Load(tile.Norms + V.Count);
        float* x = tile.Packed;
        float* pairs = tile.Integers;

        // An odd count reads one column past the last. Whatever is there meets a zero in the centres.
        for (int c = 0; c < columns; c += 2, x += 4 * V.Count, pairs += 2 * V.Count)
        {
            V.Store(V.RoundToPairs(V.Load(x) * scale0, V.Load(x + 2 * V.Count) * scale0), pairs);
            V.Store(V.RoundToPairs(V.Load(x + V.Count) * scale1, V.Load(x + 3 * V.Count) * scale1), pairs + V.Count);
        }
    }

    /// <summary>Transposes each block of four by four lanes in four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ref V c0, ref V c1, ref V c2, ref V c3)
    {
        V low02 = V.ZipLow(c0, c2);
        V high02 = V.ZipHigh(c0, c2);
        V low13 = V.ZipLow(c1, c3);
        V high13 = V.ZipHigh(c1, c3);
        c0 = V.ZipLow(low02, low13);
        c1 = V.ZipHigh(low02, low13);
        c2 = V.ZipLow(high02, high13);
        c3 = V.ZipHigh(high02, high13);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V AddSquare(float* x, V sum)
    {
        V value = V.Load(x);
        return V.MultiplyAdd(value, value, sum);
    }

    [MethodImpl(Hot.Code)]
    private static void PackNarrow(float** rows, int columns, float* factors, float* origin, float* packed, nint stride)
    {
        for (nint lane = 0; lane < 2 * V.Count; lane += 4)
        {
            float* a = rows[lane];
            float* b = rows[lane + 1];
            float* c = rows[lane + 2];
            float* d = rows[lane + 3];
            for (nint column = 0; column < columns; column++)
                (
                    Vector128.Create(a[column], b[column], c[column], d[column]) * Vector128.Load(factors + lane)
                    - Vector128.Create(origin[column])
                ).Store(packed + column * stride + lane);
        }
    }

    [MethodImpl(Hot.Code)]
    private static void PackInDouble(ShiftedSource source, int columns, float* packed, nint stride)
    {
        if (V.Count >= 4 && columns >= 4)
        {
            Transpose(source, columns, null, null, packed, stride);
            return;
        }
        for (nint c = 0; c < columns; c++, packed += stride)
        {
            for (int lane = 0; lane < 2 * V.Count; lane += V.Count >= 4 ? 4 : 1)
            {
                if (V.Count >= 4)
                    source.From(lane).Column(c).Store(packed + lane);
                else
                    packed[lane] = source.One(lane, c);
            }
        }
    }

    // Blocks of four rows by four columns, as many side by side as the width holds. The last block overlaps the one
    // before.
    [MethodImpl(Hot.Code)]
    private static void Transpose<TSource>(
        TSource source,
        int columns,
        float* factors,
        float* origin,
        float* packed,
        nint stride
    )
        where TSource : struct, IRowSource<TSource>
    {
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            V factor = typeof(TSource) == typeof(RawSource) ? V.Load(factors + half) : default;
            var rows = source.From(half);
            for (nint next = 0; next < columns; next += 4)
            {
                nint c = Math.Min(next, columns - 4);
                V c0 = V.Quads(rows, 0, c);
                V c1 = V.Quads(rows, 1, c);
                V c2 = V.Quads(rows, 2, c);
                V c3 = V.Quads(rows, 3, c);
                Transpose(ref c0, ref c1, ref c2, ref c3);
                if (typeof(TSource) == typeof(RawSource))
                {
                    c0 = c0 * factor - V.All(origin[c]);
                    c1 = c1 * factor - V.All(origin[c + 1]);
                    c2 = c2 * factor - V.All(origin[c + 2]);
                    c3 = c3 * factor - V.All(origin[c + 3]);
                }
                float* target = packed + c * stride + half;
                V.Store(c0, target);
                V.Store(c1, target + stride);
                V.Store(c2, target + 2 * stride);
                V.Store(c3, target + 3 * stride);
            }
        }
    }
}
