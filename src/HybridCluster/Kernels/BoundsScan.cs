using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>What one pass does to the bounds of a cluster's rows.</summary>
internal struct BoundsUpdate
{
    /// <summary>How far the cluster's own centre moved.</summary>
    public float Drift;

    /// <summary>How much nearer any other centre can have come.</summary>
    public float Drop;

    /// <summary>What the upper bound is multiplied by before the two are compared.</summary>
    public float Gain;

    /// <summary>What upper + lower is first cut down to. The drop counts only the centres within this reach.</summary>
    public float Reach;
}

/// <summary>A range of rows' bounds, with all that is needed to update them.</summary>
internal unsafe struct BoundsRange
{
    public const float Up = 1 + 1f / (1 << 22);
    public const float Down = 1 - 1f / (1 << 22);

    public int Start;
    public int End;
    public int* Labels;
    public float* Upper;
    public float* Lower;
    public BoundsUpdate* Updates;

    /// <summary>What every lower bound is multiplied by.</summary>
    public float Shrink;
}

/// <summary>Updates bounds a vector of rows at a time, and lists the rows whose bounds have met.</summary>
internal static unsafe class BoundsScan<V>
    where V : struct, ILanes<V>
{
    // For each set of four bits, the positions of those that are set.
    // csharpier-ignore
    private static ReadOnlySpan<int> Positions =>
    [
        0, 0, 0, 0,  0, 0, 0, 0,  1, 0, 0, 0,  0, 1, 0, 0,
        2, 0, 0, 0,  0, 2, 0, 0,  1, 2, 0, 0,  0, 1, 2, 0,
        3, 0, 0, 0,  0, 3, 0, 0,  1, 3, 0, 0,  0, 1, 3, 0,
        2, 3, 0, 0,  0, 2, 3, 0,  1, 2, 3, 0,  0, 1, 2, 3,
    ];

    /// <summary>Returns how many rows it listed. It may write three entries more.</summary>
    [MethodImpl(Hot.Code)]
    public static int Sift(in BoundsRange range, int* survivors)
    {
        float* upper = range.Upper;
        float* lower = range.Lower;
        int* labels = range.Labels;
        int* next = survivors;
        var updates = range.Updates;
        nint i = range.Start;
        nint end = range.End;
        for (V shrink = V.All(range.Shrink); V.Count >= 4 && i + V.Count <= end; i += V.Count)
        {
            var source = new UpdateSource(updates, labels + i);
            V drift = V.Quads(source, 0, 0);
            V drop = V.Quads(source, 1, 0);
            V gain = V.Quads(source, 2, 0);
            V reach = V.Quads(source, 3, 0);
            Packing<V>.Transpose(ref drift, ref drop, ref gain, ref reach);
            V before = V.Load(upper + i);
            V u = (before + drift) * V.All(BoundsRange.Up);
            V l = V.Min(V.Load(lower + i), reach - before) * shrink - drop;
            V.Store(u, upper + i);
            V.Store(l, lower + i);
            uint met = ~V.LessBits(u * gain, l);
            for (int quad = 0; quad < V.Count; quad += 4, met >>= 4)
            {
                (Vector128.LoadUnsafe(in Positions[0], (met & 15) * 4) + Vector128.Create((int)i + quad)).Store(next);
                next += BitOperations.PopCount(met & 15);
            }
        }
        for (; i < end; i++)
        {
            var update = updates + labels[i];
            lower[i] = MathF.Min(lower[i], update->Reach - upper[i]) * range.Shrink - update->Drop;
            upper[i] = (upper[i] + update->Drift) * BoundsRange.Up;
            *next = (int)i;
            next += upper[i] * update->Gain < lower[i] ? 0 : 1;
        }
        return (int)(next - survivors);
    }

    private readonly struct UpdateSource(BoundsUpdate* updates, int* labels) : IQuadSource
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<float> Quad(int row, nint column) => Vector128.Load((float*)(updates + labels[row]));
    }
}
