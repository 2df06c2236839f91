using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>Dense rows, one after another in pinned memory. Unlike <see cref="Rows"/> it takes no allocation.</summary>
internal readonly unsafe struct DenseBatch(void* values, int count, int columns, bool isSingle)
{
    public int Count => count;

    public bool IsSingle => isSingle;

    public Row this[int row] => new(Address(row), null, columns, isSingle);

    public byte* Address(int row) => (byte*)values + (((long)row * columns) << (isSingle ? 2 : 3));

    public DenseBatch Slice(int first, int length) => new(Address(first), length, columns, isSingle);

    /// <summary>The largest absolute value. It is not finite if any value is not.</summary>
    public double Magnitude() =>
        isSingle
            ? DenseKernels.LargestMagnitude((float*)values, (long)count * columns)
            : DenseKernels.LargestMagnitude((double*)values, (long)count * columns);
}
