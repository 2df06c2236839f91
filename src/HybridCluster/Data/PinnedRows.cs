using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HybridCluster.Data;

/// <summary>Holds a range of a data set's rows at fixed addresses until it is disposed.</summary>
internal sealed unsafe class PinnedRows : IDisposable
{
    private readonly RowStorage storage;
    private readonly GCHandle[] rowHandles = [];
    private MemoryHandle values;
    private MemoryHandle indices;
    private MemoryHandle starts;
    private MemoryHandle weights;

    public PinnedRows(RowStorage storage, ReadOnlyMemory<double> rowWeights, int first, int count)
    {
        Debug.Assert(first >= 0 && count <= storage.Rows - first);
        Debug.Assert(rowWeights.IsEmpty || rowWeights.Length == storage.Rows);
        this.storage = storage;
        nint[]? addresses = null;
        if (storage.RowArrays is { } arrays)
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

        long stride = storage.Stride * (storage.IsSingle ? sizeof(float) : sizeof(double));
        Rows = new Rows(count, storage.Columns, storage.IsSingle)
        {
            Values = (byte*)values.Pointer + (storage.IsSparse ? 0 : first * stride),
            StrideBytes = stride,
            Addresses = addresses,
            Indices = (int*)indices.Pointer,
            Starts = storage.IsSparse ? (long*)starts.Pointer + first : null,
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
        GC.KeepAlive(storage.Owner);
    }
}
