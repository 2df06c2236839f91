using System.Runtime.InteropServices;

namespace HybridCluster.Kernels;

/// <summary>
/// Asks Linux to back a large buffer with 2 MB pages, which spares 511 of every 512 page faults and most address
/// translations. It is only a hint.
/// </summary>
internal static unsafe class HugePages
{
    private const long Size = 1 << 21;
    private const int AdviseHugePage = 14;

    /// <summary>
    /// To be called before the memory is first touched. Only the huge pages that lie wholly within it are named.
    /// </summary>
    public static void Prefer(void* start, long bytes)
    {
        if (
            bytes < 2 * Size
            || !OperatingSystem.IsLinux()
            || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint madvise)
        )
            return;
        nuint first = ((nuint)start + (nuint)Size - 1) & ~(nuint)(Size - 1);
        nuint end = ((nuint)start + (nuint)bytes) & ~(nuint)(Size - 1);
        _ = ((delegate* unmanaged<nuint, nuint, int, int>)madvise)(first, end - first, AdviseHugePage);
    }
}
