using System.Buffers;
using System.Diagnostics;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>Holds a range of a data set's rows at fixed addresses until it is disposed.</summary>
internal sealed unsafe class PinnedRows : IDisposable
{
    // Separate rows up to this size are gathered: a copy then takes less time than a pin, and little more memory.
    private const int MostGatheredRowBytes = 64;

    private readonly RowStorage storage;
    private readonly AlignedBuffer? gathered;
    private readonly MemoryHandle[] rowHandles = [];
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
        if (storage.Separate is not null && stride <= MostGatheredRowBytes && count * stride < spareBytes)
        {
            gathered = new AlignedBuffer(count * stride / sizeof(float), clear: (_, _) => { });
            storage.Separate.CopyTo(first, count, gathered.Start);
        }
        else if (storage.Separate is { } separate)
        {
            rowHandles = new MemoryHandle[count];
            addresses = new nint[count];
            for (int i = 0; i < count; i++)
            {
                rowHandles[i] = separate.Pin(first + i);
                addresses[i] = (nint)rowHandles[i].Pointer;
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
            handle.Dispose();
        values.Dispose();
        indices.Dispose();
        starts.Dispose();
        weights.Dispose();
        gathered?.Dispose();
        GC.KeepAlive(storage.Owner);
    }
}
