using System.Runtime.InteropServices;

namespace HybridCluster.IO;

/// <summary>
/// Memory outside the managed heap, which may pass 2 GB. A large block grows by remapping its pages and costs nothing
/// until it is written, so a matrix of unknown height peaks at its own size.
/// </summary>
internal sealed unsafe class NativeBuffer() : SafeHandle(0, ownsHandle: true)
{
    private long capacity;

    public byte* Start => (byte*)handle;

    public override bool IsInvalid => handle == 0;

    /// <summary>Makes room for this many bytes, keeping the content. <see cref="Start"/> may move.</summary>
    public void Reserve(long bytes)
    {
        if (bytes > capacity)
            Grow(bytes);
    }

    protected override bool ReleaseHandle()
    {
        NativeMemory.Free(Start);
        GC.RemoveMemoryPressure(capacity);
        return true;
    }

    private void Grow(long bytes)
    {
        long wanted = Math.Max(bytes, Math.Max(capacity + capacity / 2, 4096));
        if (wanted > 1 << 28)
        {
            long memory = Limits.Memory;
            if (bytes > memory)
                throw new InvalidInputException(
                    $"The data need more than this machine's {memory >> 20} MB of memory. Use fewer rows or "
                        + "columns, or save them as a row-major float32 .npy file, which is read in place."
                );
            wanted = Math.Min(wanted, memory);
        }
        SetHandle((nint)NativeMemory.Realloc(Start, (nuint)wanted));
        GC.AddMemoryPressure(wanted - capacity);
        capacity = wanted;
    }
}
