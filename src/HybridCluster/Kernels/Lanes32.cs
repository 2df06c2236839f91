using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>One lane, for processors without vectors. It has no pairs and nothing to transpose.</summary>
internal unsafe struct Lanes32(float value) : ILanes<Lanes32>
{
    private float v = value;

    public static int Count => 1;
    public static bool HasIntegers => false;

    public static Lanes32 operator +(Lanes32 a, Lanes32 b) => new(a.v + b.v);

    public static Lanes32 operator -(Lanes32 a, Lanes32 b) => new(a.v - b.v);

    public static Lanes32 operator *(Lanes32 a, Lanes32 b) => new(a.v * b.v);

    public static Lanes32 operator /(Lanes32 a, Lanes32 b) => new(a.v / b.v);

    public static Lanes32 Load(float* source) => new(*source);

    public static Lanes32 Gather(float* values, int* indices) => new(values[*indices]);

    public static Lanes32 All(float value) => new(value);

    public static void Store(Lanes32 a, float* destination) => *destination = a.v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(Lanes32 a, Lanes32 b, ref Lanes32 sum) => sum.v = a.v * b.v + sum.v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 MultiplyAdd(Lanes32 a, Lanes32 b, Lanes32 c) => new(a.v * b.v + c.v);

    public static Lanes32 Min(Lanes32 a, Lanes32 b) => a.v < b.v ? a : b;

    public static Lanes32 Max(Lanes32 a, Lanes32 b) => a.v > b.v ? a : b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddDifference(Lanes32 a, Lanes32 b, ref Lanes32 sum) => sum.v += MathF.Abs(a.v - b.v);

    public static Lanes32 Sqrt(Lanes32 a) => new(MathF.Sqrt(a.v));

    public static float Sum(Lanes32 a) => a.v;

    public static Lanes32 IfLess(Lanes32 a, Lanes32 b, Lanes32 yes, Lanes32 no) => a.v < b.v ? yes : no;

    public static uint LessBits(Lanes32 a, Lanes32 b) => a.v < b.v ? 1u : 0u;

    public static Lanes32 RoundToPairs(Lanes32 low, Lanes32 high) => throw new NotSupportedException();

    public static void AddPairProducts(Lanes32 a, Lanes32 b, ref Lanes32 sum) => throw new NotSupportedException();

    public static Lanes32 FromIntegers(Lanes32 a) => throw new NotSupportedException();

    public static Lanes32 Quads<TSource>(TSource source, int first, nint column)
        where TSource : struct, IQuadSource => throw new NotSupportedException();

    public static Vector128<float> SumQuads(Lanes32 a) => throw new NotSupportedException();

    public static Lanes32 ZipLow(Lanes32 a, Lanes32 b) => throw new NotSupportedException();

    public static Lanes32 ZipHigh(Lanes32 a, Lanes32 b) => throw new NotSupportedException();

    public static void AddByteProducts(Lanes32 a, Lanes32 b, ref Lanes32 sum) => throw new NotSupportedException();

    public static Lanes32 AddHalves(Lanes32 pair, Lanes32 sum) => throw new NotSupportedException();

    public static void StoreBytes(Lanes32 a, byte* destination) => throw new NotSupportedException();

    public static Vector128<float> MaxQuads(Lanes32 a) => throw new NotSupportedException();
}
