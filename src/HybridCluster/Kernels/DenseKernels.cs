using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HybridCluster.Kernels;

/// <summary>What two values add to a sum.</summary>
internal interface ITerm
{
    static abstract Vector256<double> Of(Vector256<double> x, Vector256<double> y);

    static abstract double Of(double x, double y);
}

internal readonly struct Product : ITerm
{
    public static Vector256<double> Of(Vector256<double> x, Vector256<double> y) => x * y;

    public static double Of(double x, double y) => x * y;
}

internal readonly struct SquaredDifference : ITerm
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(Vector256<double> x, Vector256<double> y) => (x - y) * (x - y);

    public static double Of(double x, double y) => (x - y) * (x - y);
}

internal readonly struct AbsoluteDifference : ITerm
{
    public static Vector256<double> Of(Vector256<double> x, Vector256<double> y) => Vector256.Abs(x - y);

    public static double Of(double x, double y) => Math.Abs(x - y);
}

/// <summary>
/// Double-precision loops whose results reach the caller. They always use four lanes and never fuse a multiply with
/// an add, so they round alike on every processor; the runtime splits the lanes where vectors are narrower.
/// </summary>
internal static unsafe class DenseKernels
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Reduce<Product>(x, y);

    public static double SquaredDistance(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Reduce<SquaredDifference>(x, y);

    public static double Reduce<TTerm>(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        where TTerm : struct, ITerm
    {
        fixed (
            double* a = x,
                b = y[..x.Length]
        )
            return Reduce<TTerm, double, double>(a, b, x.Length);
    }

    [MethodImpl(Hot.Code)]
    public static double Reduce<TTerm, TX, TY>(TX* x, TY* y, int length)
        where TTerm : struct, ITerm
        where TX : unmanaged
        where TY : unmanaged
    {
        nint i = 0;
        double sum = 0;
        if (length >= 4)
        {
            Vector256<double> s0 = default;
            Vector256<double> s1 = default;
            Vector256<double> s2 = default;
            Vector256<double> s3 = default;
            for (; i + 16 <= length; i += 16)
            {
                s0 += TTerm.Of(Load(x + i), Load(y + i));
                s1 += TTerm.Of(Load(x + i + 4), Load(y + i + 4));
                s2 += TTerm.Of(Load(x + i + 8), Load(y + i + 8));
                s3 += TTerm.Of(Load(x + i + 12), Load(y + i + 12));
            }
            for (; i + 4 <= length; i += 4)
                s0 += TTerm.Of(Load(x + i), Load(y + i));
            s0 = s0 + s1 + (s2 + s3);
            var halves = s0.GetLower() + s0.GetUpper();
            sum = halves.ToScalar() + halves.GetElement(1);
        }
        for (; i < length; i++)
            sum += TTerm.Of(Read(x + i), Read(y + i));
        return sum;
    }

    /// <summary>sum += factor x</summary>
    public static void AddScaled(ReadOnlySpan<double> x, double factor, Span<double> sum)
    {
        fixed (
            double* a = x,
                s = sum[..x.Length]
        )
            AddScaled(a, factor, s, x.Length);
    }

    /// <inheritdoc cref="AddScaled(ReadOnlySpan{double}, double, Span{double})"/>
    [MethodImpl(Hot.Code)]
    public static void AddScaled<T>(T* x, double factor, double* sum, int length)
        where T : unmanaged
    {
        nint i = 0;
        var factors = Vector256.Create(factor);
        for (; i + 4 <= length; i += 4)
            (Vector256.Load(sum + i) + factors * Load(x + i)).Store(sum + i);
        for (; i < length; i++)
            sum[i] += factor * Read(x + i);
    }

    /// <summary>x /= divisor</summary>
    [MethodImpl(Hot.Code)]
    public static void Divide(Span<double> x, double divisor)
    {
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
            (Vector256.LoadUnsafe(ref x[i]) / Vector256.Create(divisor)).StoreUnsafe(ref x[i]);
        for (; i < x.Length; i++)
            x[i] /= divisor;
    }

    /// <summary>
    /// The largest magnitude; NaN or infinity if there is one. As integers, magnitudes order as they do as numbers,
    /// with NaN on top.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public static double LargestMagnitude<T>(T* x, long length)
        where T : unmanaged
    {
        long i = 0;
        if (typeof(T) == typeof(float))
        {
            Vector256<int> lanes = default;
            Vector256<int> mask = Vector256.Create(int.MaxValue);
            for (; i + 8 <= length; i += 8)
                lanes = Vector256.Max(lanes, Vector256.Load((int*)x + i) & mask);
            var quad = Vector128.Max(lanes.GetLower(), lanes.GetUpper());
            quad = Vector128.Max(quad, Vector128.Shuffle(quad, Vector128.Create(2, 3, 0, 1)));
            int top = Vector128.Max(quad, Vector128.Shuffle(quad, Vector128.Create(1, 0, 3, 2))).ToScalar();
            for (; i < length; i++)
                top = Math.Max(top, ((int*)x)[i] & int.MaxValue);
            return BitConverter.Int32BitsToSingle(top);
        }
        else
        {
            Vector256<long> a = default;
            Vector256<long> b = default;
            Vector256<long> mask = Vector256.Create(long.MaxValue);
            for (; i + 8 <= length; i += 8)
            {
                a = Vector256.Max(a, Vector256.Load((long*)x + i) & mask);
                b = Vector256.Max(b, Vector256.Load((long*)x + i + 4) & mask);
            }
            a = Vector256.Max(a, b);
            long top = Math.Max(Math.Max(a[0], a[1]), Math.Max(a[2], a[3]));
            for (; i < length; i++)
                top = Math.Max(top, ((long*)x)[i] & long.MaxValue);
            return BitConverter.Int64BitsToDouble(top);
        }
    }

    /// <inheritdoc cref="LargestMagnitude{T}(T*, long)"/>
    public static double LargestMagnitude(ReadOnlySpan<double> x)
    {
        fixed (double* first = x)
            return LargestMagnitude(first, x.Length);
    }

    /// <summary>Four floats or doubles, as doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load<T>(T* x)
        where T : unmanaged
    {
        if (typeof(T) == typeof(double))
            return Vector256.Load((double*)x);
        var singles = Vector128.Load((float*)x);
        return Avx.IsSupported
            ? Avx.ConvertToVector256Double(singles)
            : Vector256.Create(Vector128.WidenLower(singles), Vector128.WidenUpper(singles));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Read<T>(T* x)
        where T : unmanaged => typeof(T) == typeof(double) ? *(double*)x : *(float*)x;
}
