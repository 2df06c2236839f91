using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>Holds a range of a data set's rows at fixed addresses until it is disposed.</summary>
internal sealed unsafe class PinnedRows : IDisposable
{
    // Row arrays up to this size are gathered: a copy then takes less time than a pin, and little more memory.
    private const int MostGatheredRowBytes = 64;

    private readonly RowStorage storage;
    private readonly AlignedBuffer? gathered;
    private readonly GCHandle[] rowHandles = [];
    private MemoryHandle values;
    private MemoryHandle indices;
    private MemoryHandle starts;
    private MemoryHandle weights;

    public PinnedRows(RowStorage storage, ReadOnlyMemory<double> rowWeights, int first, int count, long spareBytes = 0)
    {
        Debug.Assert(first >= 0 && count <= storage.Rows - first);
        Debug.Assert(rowWeights.IsEmpty || rowWeights.Length == storage.Rows);
        this.storage = storage;
        nint[]? addresses = null;
        long stride = storage.Stride * (storage.IsSingle ? sizeof(float) : sizeof(double));
        if (storage.RowArrays is not null && stride <= MostGatheredRowBytes && count * stride < spareBytes)
        {
            gathered = Gather(storage.RowArrays.AsSpan(first, count), (int)stride);
        }
        else if (storage.RowArrays is { } arrays)
        {
            rowHandles = new GCHandle[count];
            addresses = new nint[count];
            for (int i = 0; i < count; i++)
            {
                rowHandles[i] = GCHandle.Alloc(arrays[first + i], GCHandleType.Pinned);
                addresses[i] = rowHandles[i].AddrOfPinnedObject();
            }
        }
        values = storage.PinValues?.Invoke() ?? default;
        indices = storage.PinIndices?.Invoke() ?? default;
        starts = storage.PinStarts?.Invoke() ?? default;
        weights = rowWeights.Pin();

        byte* start = (byte*)values.Pointer + (storage.IsSparse ? 0 : first * stride);
        Rows = new Rows(count, storage.Columns, storage.IsSingle)
        {
            Values = gathered is null ? start : (byte*)gathered.Start,
            StrideBytes = stride,
            Addresses = addresses,
            Indices = (int*)indices.Pointer,
            Starts = storage.IsSparse ? new RowStarts(starts.Pointer, storage.HasNarrowStarts).From(first) : default,
            Stored = storage.Stored,
            Weights = rowWeights.IsEmpty ? null : (double*)weights.Pointer + first,
        };
    }

    public Rows Rows { get; }

    public void Dispose()
    {
        foreach (ref var handle in rowHandles.AsSpan())
        {
            if (handle.IsAllocated)
                handle.Free();
        }
        values.Dispose();
        indices.Dispose();
        starts.Dispose();
        weights.Dispose();
        gathered?.Dispose();
        GC.KeepAlive(storage.Owner);
    }

    private static AlignedBuffer Gather(ReadOnlySpan<Array> arrays, int rowBytes)
    {
        var buffer = new AlignedBuffer((long)arrays.Length * rowBytes / sizeof(float), clear: (_, _) => { });
        byte* next = (byte*)buffer.Start;
        foreach (var array in arrays)
        {
            MemoryMarshal
                .CreateSpan(ref MemoryMarshal.GetArrayDataReference(array), rowBytes)
                .CopyTo(new(next, rowBytes));
            next += rowBytes;
        }
        return buffer;
    }
}
