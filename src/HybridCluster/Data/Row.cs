using System.Diagnostics;
using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>
/// One row's stored entries. A sparse row's entries may be in any order and may be zero. The operations work in
/// double precision, cost as much as the row stores, and give the same bits on every instruction set.
/// </summary>
internal readonly unsafe struct Row(void* values, int* indices, int length, bool isSingle)
{
    public void* Values { get; } = values;

    public int* Indices { get; } = indices;

    /// <summary>The number of stored entries: the columns, if the row is dense.</summary>
    public int Length { get; } = length;

    public bool IsSingle { get; } = isSingle;

    public bool IsSparse { get; private init; }

    public static Row Sparse(void* values, int* indices, int length, bool isSingle) =>
        new(values, indices, length, isSingle) { IsSparse = true };

    /// <summary>A dense row over doubles that the caller has pinned, such as a centre.</summary>
    public static Row Dense(double* values, int columns) => new(values, null, columns, isSingle: false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int entry)
    {
        Debug.Assert((uint)entry < (uint)Length);
        return IsSingle ? ((float*)Values)[entry] : ((double*)Values)[entry];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Column(int entry)
    {
        Debug.Assert((uint)entry < (uint)Length);
        return IsSparse ? Indices[entry] : entry;
    }

    /// <summary>The value in a column. A sparse row is searched for it.</summary>
    public double At(int column)
    {
        int entry = IsSparse ? new ReadOnlySpan<int>(Indices, Length).IndexOf(column) : column;
        return entry < 0 ? 0 : Value(entry);
    }

    /// <summary>Writes the whole row, zeros included.</summary>
    public void CopyTo(Span<double> destination)
    {
        destination.Clear();
        AddTo(destination, 1);
    }

    /// <summary>x . v</summary>
    public double Dot(ReadOnlySpan<double> vector)
    {
        Debug.Assert(FitsIn(vector.Length));
        fixed (double* v = vector)
        {
            if (!IsSparse)
                return Reduce<Product>(v);
            return IsSingle
                ? SparseKernels.Dot((float*)Values, Indices, Length, v)
                : SparseKernels.Dot((double*)Values, Indices, Length, v);
        }
    }

    /// <summary>|x|^2</summary>
    public double SquaredNorm() =>
        IsSingle
            ? DenseKernels.Reduce<Product, float, float>((float*)Values, (float*)Values, Length)
            : DenseKernels.Reduce<Product, double, double>((double*)Values, (double*)Values, Length);

    /// <summary>max |x|</summary>
    public double LargestMagnitude() =>
        IsSingle
            ? DenseKernels.LargestMagnitude((float*)Values, Length)
            : DenseKernels.LargestMagnitude((double*)Values, Length);

    /// <summary>The sum of a term over the stored values and as many values of <paramref name="vector"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Reduce<TTerm>(double* vector)
        where TTerm : struct, ITerm =>
        IsSingle
            ? DenseKernels.Reduce<TTerm, float, double>((float*)Values, vector, Length)
            : DenseKernels.Reduce<TTerm, double, double>((double*)Values, vector, Length);

    /// <summary>sum += factor x</summary>
    public void AddTo(Span<double> sum, double factor)
    {
        Debug.Assert(FitsIn(sum.Length));
        fixed (double* s = sum)
        {
            if (IsSparse)
            {
                for (int e = 0; e < Length; e++)
                    s[Indices[e]] += factor * Value(e);
            }
            else if (IsSingle)
            {
                DenseKernels.AddScaled((float*)Values, factor, s, Length);
            }
            else
            {
                DenseKernels.AddScaled((double*)Values, factor, s, Length);
            }
        }
    }

    /// <summary>
    /// (high + low) += factor x, in twice the precision of a double, so that a row can later be taken out again without
    /// trace.
    /// </summary>
    public void AddTo(double* high, double* low, double factor)
    {
        if (IsSparse)
        {
            for (int e = 0; e < Length; e++)
                Compensated.AddProduct(ref high[Indices[e]], ref low[Indices[e]], factor, Value(e));
        }
        else if (IsSingle)
        {
            Compensated.AddScaled((float*)Values, factor, high, low, Length);
        }
        else
        {
            Compensated.AddScaled((double*)Values, factor, high, low, Length);
        }
    }

    private bool FitsIn(int columns) =>
        IsSparse ? !new ReadOnlySpan<int>(Indices, Length).ContainsAnyExceptInRange(0, columns - 1) : Length <= columns;
}
