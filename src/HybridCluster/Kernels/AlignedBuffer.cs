using System.Runtime.InteropServices;

namespace HybridCluster;

/// <summary>Zeroed native floats that start on a cache line and never move.</summary>
internal sealed unsafe class AlignedBuffer : IDisposable
{
    private void* block;

    /// <summary>
    /// The zeros are written, by the team if there is one: a fresh page that is read first would fault twice.
    /// </summary>
    public AlignedBuffer(long floats, Team? team = null)
    {
        const int Chunk = 1 << 22;
        long bytes = checked(floats * sizeof(float) + Cache.Line);
        block = NativeMemory.Alloc(checked((nuint)(bytes + Cache.Line)));
        Start = (float*)(((nuint)block + Cache.Line) & ~(nuint)(Cache.Line - 1));
        HugePages.Prefer(Start, bytes);
        if (team is null || bytes <= Chunk)
            NativeMemory.Clear(Start, (nuint)bytes);
        else
            team.For((int)((bytes + Chunk - 1) / Chunk), bytes, (chunk, _) =>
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
