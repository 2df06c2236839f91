using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// A vector of floats. The search kernels are written once against this interface; an implementation only names its
/// instructions. Some operations read a lane's 32 bits as an integer, or as a pair of 16-bit integers.
/// </summary>
internal unsafe interface ILanes<V>
    where V : struct, ILanes<V>
{
    static abstract int Count { get; }

    /// <summary>Whether the operations on 16-bit and 8-bit integers exist.</summary>
    static abstract bool HasIntegers { get; }

    static abstract V operator +(V a, V b);

    static abstract V operator -(V a, V b);

    static abstract V operator *(V a, V b);

    static abstract V operator /(V a, V b);

    static abstract V Load(float* source);

    static abstract V All(float value);

    /// <summary>values[indices[lane]] in each lane.</summary>
    static abstract V Gather(float* values, int* indices);

    static abstract void Store(V a, float* destination);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract V MultiplyAdd(V a, V b, V c);

    /// <summary>
    /// sum += a b. Sums are updated in place because the JIT spills twelve of them that pass through temporaries.
    /// </summary>
    static abstract void AddProduct(V a, V b, ref V sum);

    static abstract V Min(V a, V b);

    static abstract V Max(V a, V b);

    /// <summary>sum += |a - b|</summary>
    static abstract void AddDifference(V a, V b, ref V sum);

    static abstract V Sqrt(V a);

    static abstract float Sum(V a);

    /// <summary>The sum of the groups of four lanes.</summary>
    static abstract Vector128<float> SumQuads(V a);

    /// <summary>a &lt; b ? yes : no</summary>
    static abstract V IfLess(V a, V b, V yes, V no);

    /// <summary>A bit for each lane in which a &lt; b.</summary>
    static abstract uint LessBits(V a, V b);

    /// <summary>The nearest integers to two lanes, as one pair.</summary>
    static abstract V RoundToPairs(V low, V high);

    /// <summary>sum += a.low b.low + a.high b.high, as integers. All lanes of b are alike.</summary>
    static abstract void AddPairProducts(V a, V b, ref V sum);

    static abstract V FromIntegers(V a);

    /// <summary>
    /// With four unsigned bytes in a and four signed ones in b: sum.low += a0 b0 + a1 b1, and sum.high += a2 b2 + a3
    /// b3. Each addend must fit 16 bits; the sums wrap. With Arm's dot product the lane is one 32-bit sum instead,
    /// which <see cref="AddHalves"/> takes whole, and a counts without its offset of 128.
    /// </summary>
    static abstract void AddByteProducts(V a, V b, ref V sum);

    /// <summary>sum + pair.low + pair.high, as integers.</summary>
    static abstract V AddHalves(V pair, V sum);

    /// <summary>Stores the lowest byte of each lane.</summary>
    static abstract void StoreBytes(V a, byte* destination);

    /// <summary>The largest of each group of four lanes' first, second, third and fourth.</summary>
    static abstract Vector128<float> MaxQuads(V a);

    /// <summary>Four columns of each of the rows first, first + 4, ... that the width holds.</summary>
    static abstract V Quads<TSource>(TSource source, int first, nint column)
        where TSource : struct, IQuadSource;

    /// <summary>In each group of four lanes: a0 b0 a1 b1.</summary>
    static abstract V ZipLow(V a, V b);

    /// <summary>In each group of four lanes: a2 b2 a3 b3.</summary>
    static abstract V ZipHigh(V a, V b);
}

/// <summary>Rows that can be read four columns at a time.</summary>
internal interface IQuadSource
{
    Vector128<float> Quad(int row, nint column);
}
