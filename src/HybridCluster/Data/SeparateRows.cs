using System.Buffers;

namespace HybridCluster.Data;

/// <summary>Dense rows that each lie in memory of their own.</summary>
internal abstract unsafe class SeparateRows
{
    public abstract MemoryHandle Pin(int row);

    /// <summary>Writes a range of the rows one after another.</summary>
    public abstract void CopyTo(int first, int count, void* destination);
}

/// <inheritdoc/>
internal sealed unsafe class SeparateRows<T>(ReadOnlyMemory<T>[] rows) : SeparateRows
    where T : unmanaged
{
    public override MemoryHandle Pin(int row) => rows[row].Pin();

    public override void CopyTo(int first, int count, void* destination)
    {
        var next = (T*)destination;
        foreach (var row in rows.AsSpan(first, count))
        {
            row.Span.CopyTo(new(next, row.Length));
            next += row.Length;
        }
    }
}
