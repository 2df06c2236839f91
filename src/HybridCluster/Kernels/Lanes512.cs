using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HybridCluster.Kernels;

/// <summary>AVX-512.</summary>
internal unsafe struct Lanes512(Vector512<float> value) : ILanes<Lanes512>
{
    private Vector512<float> v = value;

    public static int Count => 16;
    public static bool HasIntegers => Avx2.IsSupported;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);

    public static Lanes512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Gather(float* values, int* indices) =>
        new(Vector512.Create(Lanes256.Gather(values, indices).Vector, Lanes256.Gather(values, indices + 8).Vector));

    public static Lanes512 All(float value) => new(Vector512.Create(value));

    public static void Store(Lanes512 a, float* destination) => a.v.Store(destination);

    // Two statements, because a conditional expression takes the sum's address and so keeps it in memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(Lanes512 a, Lanes512 b, ref Lanes512 sum)
    {
        if (Avx512F.IsSupported)
            sum.v = Avx512F.FusedMultiplyAdd(a.v, b.v, sum.v);
        else
            sum.v = a.v * b.v + sum.v;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(a.v, b.v, c.v) : a.v * b.v + c.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) =>
        new(Avx512F.IsSupported ? Avx512F.Min(a.v, b.v) : Vector512.MinNative(a.v, b.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) =>
        new(Avx512F.IsSupported ? Avx512F.Max(a.v, b.v) : Vector512.MaxNative(a.v, b.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddDifference(Lanes512 a, Lanes512 b, ref Lanes512 sum) => sum.v += Vector512.Abs(a.v - b.v);

    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Lanes512 a) => Vector128.Sum(SumQuads(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> SumQuads(Lanes512 a) => Lanes256.SumQuads(new(a.v.GetLower() + a.v.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 yes, Lanes512 no) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), yes.v, no.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint LessBits(Lanes512 a, Lanes512 b) =>
        (uint)Vector512.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 RoundToPairs(Lanes512 low, Lanes512 high) =>
        new(((Round(low.v) & Vector512.Create(0xFFFF)) | (Round(high.v) << 16)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddPairProducts(Lanes512 a, Lanes512 b, ref Lanes512 sum) =>
        sum.v = (sum.v.AsInt32() + MultiplyPairs(a.v.AsInt16(), b.v.AsInt16())).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 FromIntegers(Lanes512 a) => new(Vector512.ConvertToSingle(a.v.AsInt32()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Quads<TSource>(TSource source, int first, nint column)
        where TSource : struct, IQuadSource =>
        new(
            Vector512.Create(
                Vector256.Create(source.Quad(first, column), source.Quad(first + 4, column)),
                Vector256.Create(source.Quad(first + 8, column), source.Quad(first + 12, column))
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddByteProducts(Lanes512 a, Lanes512 b, ref Lanes512 sum) =>
        sum.v = (sum.v.AsInt16() + MultiplyBytes(a.v.AsByte(), b.v.AsSByte())).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 AddHalves(Lanes512 pair, Lanes512 sum) =>
        new((sum.v.AsInt32() + MultiplyPairs(pair.v.AsInt16(), Vector512<short>.One)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBytes(Lanes512 a, byte* destination)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.ConvertToVector128Byte(a.v.AsUInt32()).Store(destination);
            return;
        }
        Lanes256.StoreBytes(new(a.v.GetLower()), destination);
        Lanes256.StoreBytes(new(a.v.GetUpper()), destination + Lanes256.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MaxQuads(Lanes512 a) =>
        Lanes256.MaxQuads(new(Avx.Max(a.v.GetLower(), a.v.GetUpper())));

    // The forms in halves let the tests run this width on a processor that has only AVX2.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ZipLow(Lanes512 a, Lanes512 b) =>
        new(
            Avx512F.IsSupported
                ? Avx512F.UnpackLow(a.v, b.v)
                : Vector512.Create(
                    Avx.UnpackLow(a.v.GetLower(), b.v.GetLower()),
                    Avx.UnpackLow(a.v.GetUpper(), b.v.GetUpper())
                )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ZipHigh(Lanes512 a, Lanes512 b) =>
        new(
            Avx512F.IsSupported
                ? Avx512F.UnpackHigh(a.v, b.v)
                : Vector512.Create(
                    Avx.UnpackHigh(a.v.GetLower(), b.v.GetLower()),
                    Avx.UnpackHigh(a.v.GetUpper(), b.v.GetUpper())
                )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Round(Vector512<float> a) =>
        Avx512F.IsSupported
            ? Avx512F.ConvertToVector512Int32(a)
            : Vector512.Create(Avx.ConvertToVector256Int32(a.GetLower()), Avx.ConvertToVector256Int32(a.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> MultiplyPairs(Vector512<short> a, Vector512<short> b) =>
        Avx512BW.IsSupported
            ? Avx512BW.MultiplyAddAdjacent(a, b)
            : Vector512.Create(
                Avx2.MultiplyAddAdjacent(a.GetLower(), b.GetLower()),
                Avx2.MultiplyAddAdjacent(a.GetUpper(), b.GetUpper())
            );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<short> MultiplyBytes(Vector512<byte> a, Vector512<sbyte> b) =>
        Avx512BW.IsSupported
            ? Avx512BW.MultiplyAddAdjacent(a, b)
            : Vector512.Create(
                Avx2.MultiplyAddAdjacent(a.GetLower(), b.GetLower()),
                Avx2.MultiplyAddAdjacent(a.GetUpper(), b.GetUpper())
            );
}
