using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>
/// Passes down a tile's table. Each lane keeps its own minimum, so no step reduces across a vector. Many centres are
/// taken in groups: an entry then costs one minimum, and only the groups' minima compete for the two least.
/// </summary>
internal static unsafe class TableScan<V>
    where V : struct, ILanes<V>
{
    private const int Group = Tile.GroupSize;

    [MethodImpl(Hot.Code)]
    public static void Reset(Tile tile, int centers)
    {
        // Looking into the best group costs each row about what grouping saves on this many centres.
        tile.IsGrouped = centers >= Math.Max(12 * V.Count, 2 * Group) && centers < int.MaxValue / Tile.MostLanes;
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
        Reset(tile, centers);
        var panels = new Panels { Count = centers, Scales = factors };
        if (factors is null)
            Scan<AsTheyAre>(tile, panels, 0, centers);
        else
            Scan<Scaled>(tile, panels, 0, centers);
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
        int* hitCenters = tile.HitCenters;
        uint* hitLanes = tile.HitLanes;
        nint hits = 0;
        float* minima = tile.IsGrouped ? tile.GroupMinima : null;
        for (nint j = 0; j < centers; )
        {
            nint end = centers;
            if (minima is not null)
            {
                end = Math.Min(j + Group, end);
                V least0 = V.Load(minima);
                V least1 = V.Load(minima + V.Count);
                minima += 2 * V.Count;
                if ((V.LessBits(least0, ceiling0) | V.LessBits(least1, ceiling1)) == 0)
                {
                    rest0 = V.Min(rest0, least0);
                    rest1 = V.Min(rest1, least1);
                    j = end;
                }
            }
            for (float* entry = tile.Table + j * 2 * V.Count; j < end; j++, entry += 2 * V.Count)
            {
                V bound0 = V.Load(entry);
                V bound1 = V.Load(entry + V.Count);
                rest0 = V.Min(rest0, V.IfLess(bound0, ceiling0, none, bound0));
                rest1 = V.Min(rest1, V.IfLess(bound1, ceiling1, none, bound1));
                uint lanes = V.LessBits(bound0, ceiling0) | (V.LessBits(bound1, ceiling1) << V.Count);
                hitCenters[hits] = (int)j;
                hitLanes[hits] = lanes;
                hits += lanes != 0 ? 1 : 0;
            }
        }
        V.Store(rest0, tile.Rest);
        V.Store(rest1, tile.Rest + V.Count);
        tile.HitCount = (int)hits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scan<TEntry>(Tile tile, in Panels panels, int first, int end)
        where TEntry : struct, IEntry
    {
        if (!tile.IsGrouped)
        {
            Scan<TEntry, Singly>(tile, panels, first, end);
            return;
        }
        Debug.Assert(first % Group == 0);
        Scan<TEntry, InGroups>(tile, panels, first, end);
        if (end == panels.Count)
            OpenBestGroups(tile, end);
    }

    // Both halves of the tile share each centre's terms, and their minima do not wait for each other.
    [MethodImpl(MethodImplOptions.NoInlining | Hot.Code)]
    private static void Scan<TEntry, TGrouping>(Tile tile, in Panels panels, nint first, nint end)
        where TEntry : struct, IEntry
        where TGrouping : struct
    {
        var rows = new RowTerms(tile, 0);
        var otherRows = new RowTerms(tile, V.Count);
        var least = new TwoLeast(tile, 0);
        var otherLeast = new TwoLeast(tile, V.Count);
        var centers = panels;
        float* entry = tile.Table + first * 2 * V.Count;
        float* minima = tile.GroupMinima + first / Group * 2 * V.Count;
        for (nint j = first; j < end; )
        {
            V center = Number((int)j);
            var bounds = BoundPair<TEntry>(entry, rows, otherRows, centers, j);
            V minimum = bounds.Half;
            V otherMinimum = bounds.OtherHalf;
            nint groupEnd = Math.Min(j + Group, end);
            entry += 2 * V.Count;
            j++;
            if (typeof(TGrouping) == typeof(InGroups))
            {
                for (; j < groupEnd; j++, entry += 2 * V.Count)
                {
                    bounds = BoundPair<TEntry>(entry, rows, otherRows, centers, j);
                    minimum = V.Min(minimum, bounds.Half);
                    otherMinimum = V.Min(otherMinimum, bounds.OtherHalf);
                }
                V.Store(minimum, minima);
                V.Store(otherMinimum, minima + V.Count);
                minima += 2 * V.Count;
            }
            least.Take(minimum, center);
            otherLeast.Take(otherMinimum, center);
        }
        least.Keep(tile, 0);
        otherLeast.Keep(tile, V.Count);
    }

    // Turns one centre's entries into bounds, in the table too.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (V Half, V OtherHalf) BoundPair<TEntry>(
        float* entry,
        in RowTerms rows,
        in RowTerms otherRows,
        in Panels panels,
        nint j
    )
        where TEntry : struct, IEntry
    {
        V bound = TEntry.Bound(V.Load(entry), rows, panels, j);
        V otherBound = TEntry.Bound(V.Load(entry + V.Count), otherRows, panels, j);
        V.Store(bound, entry);
        V.Store(otherBound, entry + V.Count);
        return (bound, otherBound);
    }

    // BestCenter holds the best group's first centre, and Second the next group's minimum. The least entry is in that
    // group, and the second least may be. A short last group is filled up from the one before.
    [MethodImpl(MethodImplOptions.NoInlining | Hot.Code)]
    [SkipLocalsInit]
    private static void OpenBestGroups(Tile tile, int centers)
    {
        int* starts = stackalloc int[Tile.MostLanes];
        int* offsets = stackalloc int[Tile.MostLanes];
        int* bestCenters = (int*)tile.BestCenter;
        for (int lane = 0; lane < 2 * V.Count; lane++)
        {
            starts[lane] = Math.Min(bestCenters[lane], centers - Group);
            offsets[lane] = starts[lane] * 2 * V.Count + lane;
        }
        for (int half = 0; half < 2 * V.Count; half += V.Count)
        {
            V.Store(V.All(float.PositiveInfinity), tile.Best + half);
            V.Store(default, tile.BestCenter + half);
            var least = new TwoLeast(tile, half);
            for (int member = 0; member < Group; member++)
                least.Take(V.Gather(tile.Table + member * 2 * V.Count, offsets + half), Number(member));
            least.Keep(tile, half);
        }
        for (int lane = 0; lane < 2 * V.Count; lane++)
            bestCenters[lane] += starts[lane];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Number(int center) => V.All(BitConverter.Int32BitsToSingle(center));

    private readonly struct Singly;

    private readonly struct InGroups;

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
