using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Distances;

/// <summary>
/// Where x is near y, ln(x / y) cancels against the other terms of a divergence. With t = (x - y) / (x + y) it is
/// 2 atanh t = 2 (t + t^3 / 3 + ...), whose first term cancels on paper instead.
/// </summary>
internal static class NearRatio
{
    /// <summary>Up to this |t|, <see cref="Rest(double)"/> is good to the last digit of t^2.</summary>
    private const double Limit = 1.0 / 64;

    /// <summary>atanh t - t</summary>
    public static double Rest(double t) => Rest(Vector256.Create(t)).ToScalar();

    /// <inheritdoc cref="Rest(double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Rest(Vector256<double> t)
    {
        var s = t * t;
        var series = Vector256.Create(1.0 / 7) + s * (1.0 / 9);
        series = Vector256.Create(1.0 / 5) + s * series;
        series = Vector256.Create(1.0 / 3) + s * series;
        return t * s * series;
    }

    /// <summary>Whether the series applies.</summary>
    public static bool Applies(double t) => Math.Abs(t) < Limit;

    /// <summary>The lanes in which the series applies; none where t is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Applies(Vector256<double> t) =>
        Vector256.LessThan(Vector256.Abs(t), Vector256.Create(Limit));
}
