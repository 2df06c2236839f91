using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace HybridCluster.Tensors;

/// <summary>
/// Pins a tensor, and points at its first value. Its own handle and pinnable reference point at the start of its array,
/// which for a slice is somewhere else.
/// </summary>
internal sealed unsafe class PinnedTensor<T>(Tensor<T> tensor) : IPinnable
    where T : unmanaged
{
    private MemoryHandle array;

    public MemoryHandle Pin(int elementIndex)
    {
        array = tensor.GetPinnedHandle();
        ReadOnlySpan<nint> origin = new nint[tensor.Rank];
        return new((T*)Unsafe.AsPointer(ref tensor[origin]) + elementIndex, pinnable: this);
    }

    public void Unpin() => array.Dispose();
}
