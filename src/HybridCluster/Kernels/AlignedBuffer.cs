using System.Runtime.InteropServices;

namespace HybridCluster.Kernels;

/// <summary>Zeroed native floats that start on a cache line and never move.</summary>
internal sealed unsafe class AlignedBuffer : IDisposable
{
    private void* block;

    /// <summary>The zeros are written at once: a fresh page that is read first would fault twice.</summary>
    /// <param name="floats">The length.</param>
    /// <param name="clear">Writes zeros over so many bytes from an address, for a caller with a quicker way.</param>
    public AlignedBuffer(long floats, Action<nint, long>? clear = null)
    {
        long bytes = checked(floats * sizeof(float) + CpuCache.Line);
        block = NativeMemory.Alloc(checked((nuint)(bytes + CpuCache.Line)));
        Start = (float*)(((nuint)block + CpuCache.Line) & ~(nuint)(CpuCache.Line - 1));
        HugePages.Prefer(Start, bytes);
        if (clear is null)
            NativeMemory.Clear(Start, (nuint)bytes);
        else
            clear((nint)Start, bytes);
    }

    ~AlignedBuffer() => NativeMemory.Free(block);

    public float* Start { get; }

    public void Dispose()
    {
        NativeMemory.Free(block);
        block = null;
        GC.SuppressFinalize(this);
    }
}
