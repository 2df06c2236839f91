using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HybridCluster.Kernels;

/// <summary>Hints that memory will soon be read. A hint never faults, and does nothing where .NET has none.</summary>
internal static unsafe class CpuCache
{
    public const int Line = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(address);
    }

    /// <summary>The start of a range, up to a limit beyond which the processor follows by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(byte* start, long bytes, int most = 8 * Line)
    {
        byte* end = start + Math.Min(bytes, most);
        for (byte* line = (byte*)((nuint)start & ~(nuint)(Line - 1)); line < end; line += Line)
            Prefetch(line);
    }
}
