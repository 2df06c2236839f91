using System.Runtime.InteropServices;

namespace HybridCluster;

/// <summary>Zeroed native floats that start on a cache line and never move.</summary>
internal sealed unsafe class AlignedBuffer : IDisposable
{
    private void* block;

    public AlignedBuffer(long floats)
    {
        block = NativeMemory.AllocZeroed(checked((nuint)(floats * sizeof(float) + 2 * Cache.Line)));
        Start = (float*)(((nuint)block + Cache.Line) & ~(nuint)(Cache.Line - 1));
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
