using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// Four untransposed rows and the centres that they are multiplied by. All vectors are padded with zeros to
/// <see cref="Stride"/>.
/// </summary>
internal unsafe struct RowwiseOperands
{
    public const int Rows = 4;

    public Arithmetic Arithmetic;

    /// <summary>A multiple of the widest vector.</summary>
    public nint Stride;

    /// <summary>[row][column]</summary>
    public float* Packed;

    /// <summary>[centre][column], with room for an even number of them.</summary>
    public float* Centers;

    public int Count;

    /// <summary>What each product is multiplied by: a power of two, or its negative.</summary>
    public float Factor;

    /// <summary>[row] The rows to be packed next, which are fetched meanwhile.</summary>
    public byte** Next;

    /// <summary>The size of their values.</summary>
    public nint NextValueBytes;
}

/// <summary>
/// The products of four rows with two centres at a time, a column in each lane. The width must be at least four.
/// </summary>
internal static unsafe class RowwiseProduct<V>
    where V : struct, ILanes<V>
{
    /// <summary>Writes table[centre][0 to 3].</summary>
    [MethodImpl(Hot.Code)]
    public static void Multiply(in RowwiseOperands operands, float* table)
    {
        if (operands.Arithmetic == Arithmetic.Differences)
            Multiply<DifferenceAccumulator<V>>(operands, table);
        else
            Multiply<ProductAccumulator<V>>(operands, table);
    }

    [MethodImpl(MethodImplOptions.NoInlining | Hot.Code)]
    private static void Multiply<TAccumulator>(in RowwiseOperands operands, float* table)
        where TAccumulator : struct, IAccumulator<V>
    {
        nint stride = operands.Stride;
        nint pace = operands.NextValueBytes * V.Count;
        float* x0 = operands.Packed;
        float* x1 = x0 + stride;
        float* x2 = x1 + stride;
        float* x3 = x2 + stride;
        for (int j = 0; j < operands.Count; j += 2, table += 4 * V.Count)
        {
            V a0 = default;
            V a1 = default;
            V a2 = default;
            V a3 = default;
            V b0 = default;
            V b1 = default;
            V b2 = default;
            V b3 = default;
            float* first = operands.Centers + j * stride;
            float* second = first + stride;
            byte* next = operands.Next[j / 2 % RowwiseOperands.Rows];
            for (nint column = 0; column < stride; column += V.Count, next += pace)
            {
                V a = V.Load(first + column);
                V b = V.Load(second + column);
                Add<TAccumulator>(V.Load(x0 + column), a, b, ref a0, ref b0);
                Add<TAccumulator>(V.Load(x1 + column), a, b, ref a1, ref b1);
                Add<TAccumulator>(V.Load(x2 + column), a, b, ref a2, ref b2);
                Add<TAccumulator>(V.Load(x3 + column), a, b, ref a3, ref b3);
                CpuCache.Prefetch(next);
            }
            (Totals(a0, a1, a2, a3) * operands.Factor).Store(table);
            (Totals(b0, b1, b2, b3) * operands.Factor).Store(table + 2 * V.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TAccumulator>(V x, V a, V b, ref V withA, ref V withB)
        where TAccumulator : struct, IAccumulator<V>
    {
        TAccumulator.Add(x, a, ref withA);
        TAccumulator.Add(x, b, ref withB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Totals(V s0, V s1, V s2, V s3)
    {
        V even = V.ZipLow(s0, s2) + V.ZipHigh(s0, s2);
        V odd = V.ZipLow(s1, s3) + V.ZipHigh(s1, s3);
        return V.SumQuads(V.ZipLow(even, odd) + V.ZipHigh(even, odd));
    }
}
