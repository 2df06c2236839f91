using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace HybridCluster.Kernels;

/// <summary>SSE or Arm NEON.</summary>
internal unsafe struct Lanes128(Vector128<float> value) : ILanes<Lanes128>
{
    private Vector128<float> v = value;

    public readonly Vector128<float> Vector => v;

    public static int Count => 4;
    public static bool HasIntegers => Ssse3.IsSupported || AdvSimd.Arm64.IsSupported;

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);

    public static Lanes128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Gather(float* values, int* indices) =>
        new(Vector128.Create(values[indices[0]], values[indices[1]], values[indices[2]], values[indices[3]]));

    public static Lanes128 All(float value) => new(Vector128.Create(value));

    public static void Store(Lanes128 a, float* destination) => a.v.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(Lanes128 a, Lanes128 b, ref Lanes128 sum) =>
        sum.v = Vector128.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.MinNative(a.v, b.v));

    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.v, b.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddDifference(Lanes128 a, Lanes128 b, ref Lanes128 sum) => sum.v += Vector128.Abs(a.v - b.v);

    public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));

    public static float Sum(Lanes128 a) => Vector128.Sum(a.v);

    public static Vector128<float> SumQuads(Lanes128 a) => a.v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 IfLess(Lanes128 a, Lanes128 b, Lanes128 yes, Lanes128 no) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), yes.v, no.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint LessBits(Lanes128 a, Lanes128 b) => Vector128.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 RoundToPairs(Lanes128 low, Lanes128 high) =>
        new(((Round(low) & Vector128.Create(0xFFFF)) | (Round(high) << 16)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddPairProducts(Lanes128 a, Lanes128 b, ref Lanes128 sum)
    {
        if (Sse2.IsSupported)
        {
            sum.v = (sum.v.AsInt32() + Sse2.MultiplyAddAdjacent(a.v.AsInt16(), b.v.AsInt16())).AsSingle();
            return;
        }
        var lows = AdvSimd.ExtractNarrowingLower(a.v.AsInt32());
        var highs = AdvSimd.ShiftRightLogicalNarrowingLower(a.v.AsInt32(), 16);
        var partial = AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(sum.v.AsInt32(), lows, b.v.AsInt16(), 0);
        sum.v = AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(partial, highs, b.v.AsInt16(), 1).AsSingle();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 FromIntegers(Lanes128 a) => new(Vector128.ConvertToSingle(a.v.AsInt32()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Quads<TSource>(TSource source, int first, nint column)
        where TSource : struct, IQuadSource => new(source.Quad(first, column));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 ZipLow(Lanes128 a, Lanes128 b) =>
        new(
            Sse.IsSupported ? Sse.UnpackLow(a.v, b.v)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a.v, b.v)
            : Vector128.Create(a.v[0], b.v[0], a.v[1], b.v[1])
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 ZipHigh(Lanes128 a, Lanes128 b) =>
        new(
            Sse.IsSupported ? Sse.UnpackHigh(a.v, b.v)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a.v, b.v)
            : Vector128.Create(a.v[2], b.v[2], a.v[3], b.v[3])
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddByteProducts(Lanes128 a, Lanes128 b, ref Lanes128 sum)
    {
        if (Ssse3.IsSupported)
        {
            sum.v = (sum.v.AsInt16() + Ssse3.MultiplyAddAdjacent(a.v.AsByte(), b.v.AsSByte())).AsSingle();
        }
        else if (Dp.IsSupported)
        {
            // The dot product wants both sides signed. Flipping the top bit takes the rows' offset of 128 away.
            var signed = a.v.AsSByte() ^ Vector128.Create(sbyte.MinValue);
            sum.v = Dp.DotProduct(sum.v.AsInt32(), signed, b.v.AsSByte()).AsSingle();
        }
        else
        {
            // The first byte of every two, and then the second, each widened to 16 bits where it lies.
            var x = a.v.AsInt16();
            var y = b.v.AsInt16();
            var partial = AdvSimd.MultiplyAdd(sum.v.AsInt16(), x & Vector128.Create((short)0xFF), (y << 8) >> 8);
            sum.v = AdvSimd.MultiplyAdd(partial, x >>> 8, y >> 8).AsSingle();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 AddHalves(Lanes128 pair, Lanes128 sum)
    {
        if (Sse2.IsSupported)
            return new((sum.v.AsInt32() + Sse2.MultiplyAddAdjacent(pair.v.AsInt16(), Vector128<short>.One)).AsSingle());
        if (Dp.IsSupported)
            return new((sum.v.AsInt32() + pair.v.AsInt32()).AsSingle());
        return new(AdvSimd.AddPairwiseWideningAndAdd(sum.v.AsInt32(), pair.v.AsInt16()).AsSingle());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBytes(Lanes128 a, byte* destination)
    {
        var halves = Vector128.Narrow(a.v.AsUInt32(), a.v.AsUInt32());
        *(uint*)destination = Vector128.Narrow(halves, halves).AsUInt32().ToScalar();
    }

    public static Vector128<float> MaxQuads(Lanes128 a) => a.v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Round(Lanes128 a) =>
        Sse2.IsSupported ? Sse2.ConvertToVector128Int32(a.v) : AdvSimd.ConvertToInt32RoundToEven(a.v);
}
