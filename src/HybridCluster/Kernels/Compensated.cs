using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// A sum held as high + low, where low gathers the exact rounding error of every addition to high (Knuth's two-sum).
/// </summary>
internal unsafe struct Compensated
{
    /// <summary>2^-53: the greatest relative error of one operation on doubles.</summary>
    public const double Roundoff = 1.0 / (1L << 53);

    private double high;
    private double low;

    public readonly double Value => double.IsFinite(high) ? high + low : high;

    public static double Sum(ReadOnlySpan<double> values)
    {
        Compensated sum = default;
        foreach (double value in values)
            sum.Add(value);
        return sum.Value;
    }

    public void Add(double value) => Add(ref high, ref low, value);

    public void Add(Compensated other)
    {
        Add(other.high);
        low += other.low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ref double high, ref double low, double value)
    {
        double before = high;
        double sum = before + value;
        double taken = sum - before;
        low += before - (sum - taken) + (value - taken);
        high = sum;
    }

    /// <summary>(high + low) += factor value, with the product's own rounding error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref double high, ref double low, double factor, double value)
    {
        double product = factor * value;
        Add(ref high, ref low, product);
        if (Math.Abs(factor) != 1)
            low += Math.FusedMultiplyAdd(factor, value, -product);
    }

    /// <summary><see cref="AddProduct"/> for each value of a dense row.</summary>
    [MethodImpl(Hot.Code)]
    public static void AddScaled<T>(T* x, double factor, double* high, double* low, int length)
        where T : unmanaged
    {
        nint i = 0;
        var factors = Vector256.Create(factor);
        bool exact = Math.Abs(factor) == 1;
        for (; i + 4 <= length; i += 4)
        {
            Vector256<double> value = DenseKernels.Load(x + i);
            Vector256<double> product = factors * value;
            Vector256<double> before = Vector256.Load(high + i);
            Vector256<double> sum = before + product;
            Vector256<double> taken = sum - before;
            var error = Vector256.Load(low + i) + (before - (sum - taken) + (product - taken));
            if (!exact)
                error += Vector256.FusedMultiplyAdd(factors, value, -product);
            sum.Store(high + i);
            error.Store(low + i);
        }
        for (; i < length; i++)
            AddProduct(ref high[i], ref low[i], factor, DenseKernels.Read(x + i));
    }

    /// <summary>
    /// quotient = (high + low) / (mass + massLow), corrected by the remainder so that the mean of equal values is
    /// that value. Returns the squared distance from what <paramref name="quotient"/> held before.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public static double Divide(double* high, double* low, double mass, double massLow, double* quotient, int length)
    {
        double whole = mass + massLow;
        double rest = massLow - (whole - mass);
        double inverse = 1 / whole;
        Vector256<double> wholes = Vector256.Create(whole);
        Vector256<double> rests = Vector256.Create(rest);
        Vector256<double> inverses = Vector256.Create(inverse);
        Vector256<double> shifts = default;
        nint i = 0;
        for (; i + 4 <= length; i += 4)
        {
            Vector256<double> h = Vector256.Load(high + i);
            Vector256<double> l = Vector256.Load(low + i);
            Vector256<double> q = (h + l) * inverses;
            q += (Vector256.FusedMultiplyAdd(-q, wholes, h) + l - q * rests) * inverses;
            shifts += SquaredDifference.Of(q, Vector256.Load(quotient + i));
            q.Store(quotient + i);
        }
        double shift = shifts[0] + shifts[1] + shifts[2] + shifts[3];
        for (; i < length; i++)
        {
            double q = (high[i] + low[i]) * inverse;
            q += (Math.FusedMultiplyAdd(-q, whole, high[i]) + low[i] - q * rest) * inverse;
            shift += SquaredDifference.Of(q, quotient[i]);
            quotient[i] = q;
        }
        return shift;
    }
}
