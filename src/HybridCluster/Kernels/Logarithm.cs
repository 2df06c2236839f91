using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// The natural logarithm, to within a unit in the last place, with the same bits on every processor. The runtime's own
/// fuse their multiplications where they can, or leave the work to the platform's C library.
/// </summary>
internal static class Logarithm
{
    private const int FractionBits = 52;
    private const long LeastNormalBits = 1L << FractionBits;
    private const long InfinityBits = 0x7FFL << FractionBits;
    private const long OneBits = 0x3FFL << FractionBits;
    private const long RootHalfBits = 0x3FE6A09E667F3BCD;

    // ln 2 in two parts, of which the first is short enough for its product with an exponent to be exact.
    private const double Ln2High = 2977044471.0 / (1L << 32);
    private const double Ln2Low = 1.9082149292705877e-10;

    public static double Of(double x) => Of(Vector256.Create(x)).ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(Vector256<double> x)
    {
        var aboveLeast = (x.AsInt64() - Vector256.Create(LeastNormalBits)).AsUInt64();
        bool allNormal = Vector256.LessThanAll(aboveLeast, Vector256.Create((ulong)(InfinityBits - LeastNormalBits)));
        return allNormal ? OfNormal(x) : OfAny(x);
    }

    /// <summary>The same, quicker, for values that are positive, finite and not subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> OfNormal(Vector256<double> x) => OfNormal(x, Vector256<double>.Zero);

    // ln(x / 2^shift). With x = 2^e (1 + f), 1 + f between sqrt(1/2) and sqrt(2), and s = f / (2 + f):
    // ln(1 + f) = 2 atanh s = f - f^2 / 2 + s (f^2 / 2 + r), where r = 2 s^2 / 3 + 2 s^4 / 5 + ...
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> OfNormal(Vector256<double> x, Vector256<double> shift)
    {
        var bits = x.AsInt64() + Vector256.Create(OneBits - RootHalfBits);
        var fraction = (bits & Vector256.Create(LeastNormalBits - 1)) + Vector256.Create(RootHalfBits);

        // A small integer in the low bits of 2^52 is added to it.
        var whole = Vector256.Create((double)LeastNormalBits);
        var e = ((bits >>> FractionBits).AsDouble() | whole) - (whole + Vector256.Create(1023.0) + shift);
        var f = fraction.AsDouble() - Vector256<double>.One;
        var s = f / (Vector256.Create(2.0) + f);
        var s2 = s * s;
        var s4 = s2 * s2;
        var r = s2 * Series(s4, 3) + s4 * Series(s4, 5);
        var halfSquare = f * f * 0.5;
        return e * Ln2High + (f - (halfSquare - (s * (halfSquare + r) + e * Ln2Low)));
    }

    // 2 / n + 2 y / (n + 4) + 2 y^2 / (n + 8) + ..., which is every second term of r.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Series(Vector256<double> y, double n)
    {
        var sum = Vector256.Create(2 / (n + 12)) + y * (2 / (n + 16));
        sum = Vector256.Create(2 / (n + 8)) + y * sum;
        sum = Vector256.Create(2 / (n + 4)) + y * sum;
        return Vector256.Create(2 / n) + y * sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> OfAny(Vector256<double> x)
    {
        var subnormal = Vector256.IsSubnormal(x);
        var raised = Vector256.ConditionalSelect(subnormal, x * LeastNormalBits, x);
        var result = OfNormal(raised, subnormal & Vector256.Create((double)FractionBits));
        result = Vector256.ConditionalSelect(Vector256.IsPositiveInfinity(x), x, result);
        result = Vector256.ConditionalSelect(Vector256.IsZero(x), Vector256.Create(double.NegativeInfinity), result);
        var inDomain = Vector256.GreaterThanOrEqual(x, Vector256<double>.Zero);
        return Vector256.ConditionalSelect(inDomain, result, Vector256.Create(double.NaN));
    }
}
