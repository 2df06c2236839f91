using System.Runtime.InteropServices;
using HybridCluster.Kernels;

namespace HybridCluster.Execution;

/// <summary>Buffers that may be large enough for their clearing to be worth sharing among threads.</summary>
internal static unsafe class Buffers
{
    private const int Chunk = 1 << 22;

    public static AlignedBuffer NewBuffer(this WorkerPool workers, long floats)
    {
        if (floats <= Chunk / sizeof(float))
            return new(floats);
        return new(floats, (start, bytes) => Clear(workers, start, bytes));
    }

    private static void Clear(WorkerPool workers, nint start, long bytes) =>
        workers.For((int)((bytes + Chunk - 1) / Chunk), bytes, (chunk, _) =>
        {
            long offset = (long)chunk * Chunk;
            NativeMemory.Clear((byte*)start + offset, (nuint)Math.Min(Chunk, bytes - offset));
        });
}
