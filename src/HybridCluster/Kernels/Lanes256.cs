using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HybridCluster.Kernels;

/// <summary>AVX2 with FMA.</summary>
internal unsafe struct Lanes256(Vector256<float> value) : ILanes<Lanes256>
{
    private Vector256<float> v = value;

    public readonly Vector256<float> Vector => v;

    public static int Count => 8;
    public static bool HasIntegers => true;

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);

    public static Lanes256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Gather(float* values, int* indices) =>
        new(Vector256.Create(Lanes128.Gather(values, indices).Vector, Lanes128.Gather(values, indices + 4).Vector));

    public static Lanes256 All(float value) => new(Vector256.Create(value));

    public static void Store(Lanes256 a, float* destination) => a.v.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(Lanes256 a, Lanes256 b, ref Lanes256 sum) => sum.v = Fma.MultiplyAdd(a.v, b.v, sum.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Fma.MultiplyAdd(a.v, b.v, c.v));

    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Avx.Min(a.v, b.v));

    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Avx.Max(a.v, b.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddDifference(Lanes256 a, Lanes256 b, ref Lanes256 sum) => sum.v += Vector256.Abs(a.v - b.v);

    public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Lanes256 a) => Vector128.Sum(SumQuads(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> SumQuads(Lanes256 a) => a.v.GetLower() + a.v.GetUpper();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 yes, Lanes256 no) =>
        new(Avx.BlendVariable(no.v, yes.v, Vector256.LessThan(a.v, b.v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint LessBits(Lanes256 a, Lanes256 b) => Vector256.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 RoundToPairs(Lanes256 low, Lanes256 high) =>
        new(
            (
                (Avx.ConvertToVector256Int32(low.v) & Vector256.Create(0xFFFF))
                | (Avx.ConvertToVector256Int32(high.v) << 16)
            ).AsSingle()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddPairProducts(Lanes256 a, Lanes256 b, ref Lanes256 sum) =>
        sum.v = (sum.v.AsInt32() + Avx2.MultiplyAddAdjacent(a.v.AsInt16(), b.v.AsInt16())).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 FromIntegers(Lanes256 a) => new(Vector256.ConvertToSingle(a.v.AsInt32()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Quads<TSource>(TSource source, int first, nint column)
        where TSource : struct, IQuadSource =>
        new(Vector256.Create(source.Quad(first, column), source.Quad(first + 4, column)));

    public static Lanes256 ZipLow(Lanes256 a, Lanes256 b) => new(Avx.UnpackLow(a.v, b.v));

    public static Lanes256 ZipHigh(Lanes256 a, Lanes256 b) => new(Avx.UnpackHigh(a.v, b.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddByteProducts(Lanes256 a, Lanes256 b, ref Lanes256 sum) =>
        sum.v = (sum.v.AsInt16() + Avx2.MultiplyAddAdjacent(a.v.AsByte(), b.v.AsSByte())).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 AddHalves(Lanes256 pair, Lanes256 sum) =>
        new((sum.v.AsInt32() + Avx2.MultiplyAddAdjacent(pair.v.AsInt16(), Vector256<short>.One)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBytes(Lanes256 a, byte* destination)
    {
        var halves = Vector128.Narrow(a.v.GetLower().AsUInt32(), a.v.GetUpper().AsUInt32());
        *(ulong*)destination = Vector128.Narrow(halves, halves).AsUInt64().ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MaxQuads(Lanes256 a) => Sse.Max(a.v.GetLower(), a.v.GetUpper());
}
