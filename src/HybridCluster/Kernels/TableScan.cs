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
        if (V.HasIntegers && panels.Arithmetic == Arithmetic.Bytes)
            Scan<FromBytes>(tile, panels, first, end);
        else if (V.HasIntegers && panels.Arithmetic == Arithmetic.Pairs)
            Scan<FromPairs>(tile, panels, first, end);
        else
            Scan<FromFloats>(tile, panels, first, end);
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
        Reset(tile);
        if (factors is null)
            Scan<AsTheyAre>(tile, default, 0, centers);
        else
            Scan<Scaled>(tile, new() { Scales = factors }, 0, centers);
    }

    [MethodImpl(Hot.Code)]
    public static void CeilingsOverLeast(Tile tile, int centers, int groups, int wanted, float* scratch)
    {
        Debug.Assert(wanted <= groups && groups <= centers);
        nint width = (nint)groups * 2 * V.Count;
        nint length = (nint)centers * 2 * V.Count;
        float* minima = scratch;
        new Span<float>(tile.Table, (int)width).CopyTo(new Span<float>(minima, (int)width));
        for (nint first = width; first < length; first += width)
        {
            float* entries = tile.Table + first;
            for (nint e = 0, end = Math.Min(width, length - first); e < end; e += V.Count)
                V.Store(V.Min(V.Load(minima + e), V.Load(entries + e)), minima + e);
        }

        // An insertion sort in every lane at once, which keeps only the least.
        float* least = scratch + width;
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            for (nint place = 0; place < wanted; place++)
                V.Store(V.All(float.PositiveInfinity), least + place * V.Count);
            for (nint group = 0; group < groups; group++)
            {
                V value = V.Load(minima + group * 2 * V.Count + half);
                for (nint place = 0; place < wanted; place++)
                {
                    V kept = V.Load(least + place * V.Count);
                    V.Store(V.Min(kept, value), least + place * V.Count);
                    value = V.Max(kept, value);
                }
            }
            V.Store(V.Load(least + (wanted - 1) * V.Count), tile.Ceilings + half);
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

    // Both halves of the tile share each centre's terms, and their minima do not wait for each other.
    [MethodImpl(MethodImplOptions.NoInlining | Hot.Code)]
    private static void Scan<TEntry>(Tile tile, in Panels panels, int first, int end)
        where TEntry : struct, IEntry
    {
        var rows = new RowTerms(tile, 0);
        var otherRows = new RowTerms(tile, V.Count);
        var least = new TwoLeast(tile, 0);
        var otherLeast = new TwoLeast(tile, V.Count);
        var centers = panels;
        float* entry = tile.Table + (nint)first * 2 * V.Count;
        for (nint j = first; j < end; j++, entry += 2 * V.Count)
        {
            V bound = TEntry.Bound(V.Load(entry), rows, centers, j);
            V otherBound = TEntry.Bound(V.Load(entry + V.Count), otherRows, centers, j);
            V.Store(bound, entry);
            V.Store(otherBound, entry + V.Count);
            V center = V.All(BitConverter.Int32BitsToSingle((int)j));
            least.Take(bound, center);
            otherLeast.Take(otherBound, center);
        }
        least.Keep(tile, 0);
        otherLeast.Keep(tile, V.Count);
    }

    /// <summary>What a scan makes of an entry of the table.</summary>
    private interface IEntry
    {
        static abstract V Bound(V entry, in RowTerms rows, in Panels panels, nint j);
    }

    private readonly struct FromFloats : IEntry
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Bound(V entry, in RowTerms rows, in Panels panels, nint j) =>
            V.MultiplyAdd(V.All(panels.Slacks[j]), rows.Norm, rows.Term + V.All(panels.Terms[j])) + entry;
    }

    private readonly struct FromPairs : IEntry
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Bound(V entry, in RowTerms rows, in Panels panels, nint j)
        {
            V product = V.MultiplyAdd(V.FromIntegers(entry), V.All(panels.Scales[j]), V.All(panels.Slacks[j]));
            return V.MultiplyAdd(product, rows.Norm, rows.Term + V.All(panels.Terms[j]));
        }
    }

    private readonly struct FromBytes : IEntry
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Bound(V entry, in RowTerms rows, in Panels panels, nint j)
        {
            V bound = V.MultiplyAdd(V.All(panels.Slacks[j]), rows.Norm, rows.Term + V.All(panels.Terms[j]));
            bound = V.MultiplyAdd(V.All(panels.ResidualSlacks[j]), V.Load(rows.Residuals), bound);
            return V.MultiplyAdd(V.FromIntegers(entry) * V.Load(rows.Steps), V.All(panels.Scales[j]), bound);
        }
    }

    private readonly struct Scaled : IEntry
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static V Bound(V entry, in RowTerms rows, in Panels panels, nint j) => entry * V.All(panels.Scales[j]);
    }

    private readonly struct AsTheyAre : IEntry
    {
        public static V Bound(V entry, in RowTerms rows, in Panels panels, nint j) => entry;
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct RowTerms(Tile tile, int half)
    {
        public readonly V Term = V.Load(tile.Terms + half);
        public readonly V Norm = V.Load(tile.Norms + half);
        public readonly float* Steps = tile.Steps + half;
        public readonly float* Residuals = tile.Residuals + half;
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct TwoLeast(Tile tile, int half)
    {
        private V best = V.Load(tile.Best + half);
        private V second = V.Load(tile.Second + half);
        private V bestCenter = V.Load(tile.BestCenter + half);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(V bound, V center)
        {
            bestCenter = V.IfLess(bound, best, center, bestCenter);
            second = V.Min(second, V.Max(best, bound));
            best = V.Min(best, bound);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Keep(Tile tile, int half)
        {
            V.Store(best, tile.Best + half);
            V.Store(second, tile.Second + half);
            V.Store(bestCenter, tile.BestCenter + half);
        }
    }
}
