using System.Runtime.InteropServices;
using HybridCluster.Execution;

namespace HybridCluster.Kernels;

/// <summary>Zeroed native floats that start on a cache line and never move.</summary>
internal sealed unsafe class AlignedBuffer : IDisposable
{
    private void* block;

    /// <summary>
    /// The zeros are written, by the worker pool if there is one: a fresh page that is read first would fault twice.
    /// </summary>
    public AlignedBuffer(long floats, WorkerPool? workers = null)
    {
        const int Chunk = 1 << 22;
        long bytes = checked(floats * sizeof(float) + CpuCache.Line);
        block = NativeMemory.Alloc(checked((nuint)(bytes + CpuCache.Line)));
        Start = (float*)(((nuint)block + CpuCache.Line) & ~(nuint)(CpuCache.Line - 1));
        HugePages.Prefer(Start, bytes);
        if (workers is null || bytes <= Chunk)
            NativeMemory.Clear(Start, (nuint)bytes);
        else
            workers.For((int)((bytes + Chunk - 1) / Chunk), bytes, (chunk, _) =>
                NativeMemory.Clear(
                    (byte*)Start + (long)chunk * Chunk,
                    (nuint)Math.Min(Chunk, bytes - (long)chunk * Chunk)
                )
            );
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
