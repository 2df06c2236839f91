using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>The two least of one row's squared distances to the centres, and the centre that has the least.</summary>
internal readonly record struct TwoNearest(int Center, float Least, float Second);

/// <summary>One row against all centres, a centre in each lane.</summary>
internal static unsafe class SingleRowScan<V>
    where V : struct, ILanes<V>
{
    /// <param name="x">The row. Its columns are a multiple of four.</param>
    /// <param name="columns">Their number.</param>
    /// <param name="centers">[centre / lanes][column][centre % lanes]</param>
    /// <param name="count">The centres, up to a multiple of the lanes.</param>
    [SkipLocalsInit]
    [MethodImpl(Hot.Code)]
    public static TwoNearest Scan(float* x, int columns, float* centers, int count)
    {
        Debug.Assert(columns % 4 == 0 && count % V.Count == 0);
        V best = V.All(float.PositiveInfinity);
        V second = best;
        V bestBlock = default;
        for (int first = 0; first < count; first += V.Count)
        {
            V s0 = default;
            V s1 = default;
            V s2 = default;
            V s3 = default;
            for (nint c = 0; c < columns; c += 4, centers += 4 * V.Count)
            {
                SquaredDifferenceAccumulator<V>.Add(V.All(x[c]), V.Load(centers), ref s0);
                SquaredDifferenceAccumulator<V>.Add(V.All(x[c + 1]), V.Load(centers + V.Count), ref s1);
                SquaredDifferenceAccumulator<V>.Add(V.All(x[c + 2]), V.Load(centers + 2 * V.Count), ref s2);
                SquaredDifferenceAccumulator<V>.Add(V.All(x[c + 3]), V.Load(centers + 3 * V.Count), ref s3);
            }
            V distance = s0 + s1 + (s2 + s3);
            bestBlock = V.IfLess(distance, best, V.All(BitConverter.Int32BitsToSingle(first)), bestBlock);
            second = V.Min(second, V.Max(best, distance));
            best = V.Min(best, distance);
        }

        float* lanes = stackalloc float[3 * V.Count];
        V.Store(best, lanes);
        V.Store(second, lanes + V.Count);
        V.Store(bestBlock, lanes + 2 * V.Count);
        int nearest = 0;
        float least = float.PositiveInfinity;
        float next = float.PositiveInfinity;
        for (int lane = 0; lane < V.Count; lane++)
        {
            nearest = lanes[lane] < least ? lane : nearest;
            next = float.MinNative(float.MinNative(next, lanes[V.Count + lane]), float.MaxNative(least, lanes[lane]));
            least = float.MinNative(least, lanes[lane]);
        }
        return new(((int*)lanes)[2 * V.Count + nearest] + nearest, least, next);
    }
}
