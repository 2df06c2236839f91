using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// The loops of the built-in linear algebra. Like <see cref="DenseKernels"/>, they round alike on every processor.
/// </summary>
internal static unsafe class VectorKernels
{
    /// <summary>x *= factor</summary>
    [MethodImpl(Hot.Code)]
    public static void Scale(Span<double> x, double factor)
    {
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
            (Vector256.LoadUnsafe(ref x[i]) * factor).StoreUnsafe(ref x[i]);
        for (; i < x.Length; i++)
            x[i] *= factor;
    }

    /// <summary>Gives x length 1, and returns the length that it had. A vector of zeros stays as it is.</summary>
    public static double Normalize(Span<double> x)
    {
        double square = DenseKernels.Dot(x, x);
        double unit = 1;
        if (square < 1e-280)
        {
            if ((unit = DenseKernels.LargestMagnitude(x)) == 0)
                return 0;
            DenseKernels.Divide(x, unit);
            square = DenseKernels.Dot(x, x);
        }
        DenseKernels.Divide(x, Math.Sqrt(square));
        return unit * Math.Sqrt(square);
    }

    /// <summary>(x, y) = (cosine x - sine y, sine x + cosine y)</summary>
    [MethodImpl(Hot.Code)]
    public static void Rotate(Span<double> x, Span<double> y, double cosine, double sine)
    {
        int i = 0;
        y = y[..x.Length];
        for (; i + 4 <= x.Length; i += 4)
        {
            Vector256<double> a = Vector256.LoadUnsafe(ref x[i]);
            Vector256<double> b = Vector256.LoadUnsafe(ref y[i]);
            (a * cosine - b * sine).StoreUnsafe(ref x[i]);
            (a * sine + b * cosine).StoreUnsafe(ref y[i]);
        }
        for (; i < x.Length; i++)
            (x[i], y[i]) = (x[i] * cosine - y[i] * sine, x[i] * sine + y[i] * cosine);
    }

    /// <summary>
    /// Adds left' right, for 4 columns on the left and 8 on the right, to a 4 by 8 tile. All three have the same
    /// stride.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public static void AddProductTile(double* left, double* right, int rows, nint stride, double* tile)
    {
        Vector256<double> a0 = default;
        Vector256<double> a1 = default;
        Vector256<double> b0 = default;
        Vector256<double> b1 = default;
        Vector256<double> c0 = default;
        Vector256<double> c1 = default;
        Vector256<double> d0 = default;
        Vector256<double> d1 = default;
        for (; rows > 0; rows--, left += stride, right += stride)
        {
            Vector256<double> low = Vector256.Load(right);
            Vector256<double> high = Vector256.Load(right + 4);
            Vector256<double> x = Vector256.Create(left[0]);
            a0 += x * low;
            a1 += x * high;
            x = Vector256.Create(left[1]);
            b0 += x * low;
            b1 += x * high;
            x = Vector256.Create(left[2]);
            c0 += x * low;
            c1 += x * high;
            x = Vector256.Create(left[3]);
            d0 += x * low;
            d1 += x * high;
        }
        AddRow(tile, a0, a1);
        AddRow(tile + stride, b0, b1);
        AddRow(tile + 2 * stride, c0, c1);
        AddRow(tile + 3 * stride, d0, d1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(double* row, Vector256<double> low, Vector256<double> high)
    {
        (Vector256.Load(row) + low).Store(row);
        (Vector256.Load(row + 4) + high).Store(row + 4);
    }
}
