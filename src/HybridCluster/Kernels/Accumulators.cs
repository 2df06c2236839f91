using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>What a vector of a row's values and a vector of a centre's add to a running sum.</summary>
internal interface IAccumulator<V>
    where V : struct, ILanes<V>
{
    static abstract void Add(V x, V center, ref V sum);
}

internal readonly struct ProductAccumulator<V> : IAccumulator<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(V x, V center, ref V sum) => V.AddProduct(x, center, ref sum);
}

internal readonly struct PairAccumulator<V> : IAccumulator<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(V x, V center, ref V sum) => V.AddPairProducts(x, center, ref sum);
}

internal readonly struct ByteAccumulator<V> : IAccumulator<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(V x, V center, ref V sum) => V.AddByteProducts(x, center, ref sum);
}

internal readonly struct DifferenceAccumulator<V> : IAccumulator<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(V x, V center, ref V sum) => V.AddDifference(x, center, ref sum);
}

internal readonly struct SquaredDifferenceAccumulator<V> : IAccumulator<V>
    where V : struct, ILanes<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(V x, V center, ref V sum)
    {
        V difference = x - center;
        V.AddProduct(difference, difference, ref sum);
    }
}
