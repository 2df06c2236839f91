using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>Passes down a tile's table. Each lane keeps its own minimum, so no step reduces across a vector.</summary>
internal static unsafe class TableScan<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(Hot.Code)]
    public static void Reset(Tile tile)
    {
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            V.Store(V.All(float.PositiveInfinity), tile.Best + half);
            V.Store(V.All(float.PositiveInfinity), tile.Second + half);
            V.Store(default, tile.BestCenter + half);
        }
    }

    /// <summary>
    /// Turns the products of centres first to end into lower bounds, and takes them into the two least.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public static void Finish(Tile tile, in Panels panels, int first, int end)
    {
        float* terms = panels.Terms;
        float* slacks = panels.Slacks;
        float* residualSlacks = panels.ResidualSlacks;
        float* scales = panels.Scales;
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            V best = V.Load(tile.Best + half);
            V second = V.Load(tile.Second + half);
            V center = V.Load(tile.BestCenter + half);
            V rowTerm = V.Load(tile.Terms + half);
            V norm = V.Load(tile.Norms + half);
            float* entry = tile.Table + (nint)first * 2 * V.Count + half;
            if (V.HasIntegers && panels.Arithmetic == Arithmetic.Bytes)
            {
                V step = V.Load(tile.Steps + half);
                V residual = V.Load(tile.Residuals + half);
                for (nint j = first; j < end; j++, entry += 2 * V.Count)
                {
                    V bound = V.MultiplyAdd(V.All(slacks[j]), norm, rowTerm + V.All(terms[j]));
                    bound = V.MultiplyAdd(V.All(residualSlacks[j]), residual, bound);
                    bound = V.MultiplyAdd(V.FromIntegers(V.Load(entry)) * step, V.All(scales[j]), bound);
                    Take(bound, j, entry, ref best, ref second, ref center);
                }
            }
            else if (V.HasIntegers && panels.Arithmetic == Arithmetic.Pairs)
            {
                for (nint j = first; j < end; j++, entry += 2 * V.Count)
                {
                    V product = V.MultiplyAdd(V.FromIntegers(V.Load(entry)), V.All(scales[j]), V.All(slacks[j]));
                    V bound = V.MultiplyAdd(product, norm, rowTerm + V.All(terms[j]));
                    Take(bound, j, entry, ref best, ref second, ref center);
                }
            }
            else
            {
                for (nint j = first; j < end; j++, entry += 2 * V.Count)
                {
                    V bound = V.MultiplyAdd(V.All(slacks[j]), norm, rowTerm + V.All(terms[j])) + V.Load(entry);
                    Take(bound, j, entry, ref best, ref second, ref center);
                }
            }
            Keep(tile, half, best, second, center);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void BoundBest(Tile tile, in Panels panels, float* termErrors)
    {
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            int* centers = (int*)tile.BestCenter + half;
            V error = V.Load(tile.Errors + half) + V.Gather(termErrors, centers);
            error -= V.Load(tile.Norms + half) * V.Gather(panels.Slacks, centers);
            if (panels.Arithmetic == Arithmetic.Bytes)
                error -= V.Load(tile.Residuals + half) * V.Gather(panels.ResidualSlacks, centers);
            V.Store(V.Load(tile.Best + half) + error + error, tile.Upper + half);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void Rescan(Tile tile, int centers, float* factors)
    {
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            V best = V.All(float.PositiveInfinity);
            V second = best;
            V center = default;
            float* entry = tile.Table + half;
            for (nint j = 0; j < centers; j++, entry += 2 * V.Count)
                Take(
                    factors is null ? V.Load(entry) : V.Load(entry) * V.All(factors[j]),
                    j,
                    entry,
                    ref best,
                    ref second,
                    ref center
                );
            Keep(tile, half, best, second, center);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void GroupMinima(Tile tile, int centers, int groups, float* minima)
    {
        Debug.Assert(groups <= centers);
        nint width = (nint)groups * 2 * V.Count;
        nint length = (nint)centers * 2 * V.Count;
        new Span<float>(tile.Table, (int)width).CopyTo(new Span<float>(minima, (int)width));
        for (nint first = width; first < length; first += width)
        {
            float* entries = tile.Table + first;
            for (nint e = 0, end = Math.Min(width, length - first); e < end; e += V.Count)
                V.Store(V.Min(V.Load(minima + e), V.Load(entries + e)), minima + e);
        }
    }

    [MethodImpl(Hot.Code)]
    public static void FindHits(Tile tile, int centers)
    {
        V ceiling0 = V.Load(tile.Ceilings);
        V ceiling1 = V.Load(tile.Ceilings + V.Count);
        V none = V.All(float.PositiveInfinity);
        V rest0 = none;
        V rest1 = none;
        float* entry = tile.Table;
        int* hitCenters = tile.HitCenters;
        uint* hitLanes = tile.HitLanes;
        nint hits = 0;
        for (int j = 0; j < centers; j++, entry += 2 * V.Count)
        {
            V bound0 = V.Load(entry);
            V bound1 = V.Load(entry + V.Count);
            rest0 = V.Min(rest0, V.IfLess(bound0, ceiling0, none, bound0));
            rest1 = V.Min(rest1, V.IfLess(bound1, ceiling1, none, bound1));
            uint lanes = V.LessBits(bound0, ceiling0) | (V.LessBits(bound1, ceiling1) << V.Count);
            hitCenters[hits] = j;
            hitLanes[hits] = lanes;
            hits += lanes != 0 ? 1 : 0;
        }
        V.Store(rest0, tile.Rest);
        V.Store(rest1, tile.Rest + V.Count);
        tile.HitCount = (int)hits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Take(V bound, nint j, float* entry, ref V best, ref V second, ref V center)
    {
        V.Store(bound, entry);
        center = V.IfLess(bound, best, V.All(BitConverter.Int32BitsToSingle((int)j)), center);
        second = V.Min(second, V.Max(best, bound));
        best = V.Min(best, bound);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(Tile tile, int half, V best, V second, V center)
    {
        V.Store(best, tile.Best + half);
        V.Store(second, tile.Second + half);
        V.Store(center, tile.BestCenter + half);
    }
}
