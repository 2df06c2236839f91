using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

internal static class Hot
{
    /// <summary>
    /// Marks code that runs for every row. The JIT must optimise it at its first call, or a program's first fit takes
    /// three times as long. The ahead-of-time compiler skips such methods, so the tool's build goes without the mark.
    /// </summary>
#if PRECOMPILED
    public const MethodImplOptions Code = 0;
#else
    public const MethodImplOptions Code = MethodImplOptions.AggressiveOptimization;
#endif
}
