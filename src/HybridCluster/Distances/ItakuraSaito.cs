using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>The sum of x / c - ln(x / c) - 1, from F(x) = -sum ln x.</summary>
internal sealed class ItakuraSaito : Bregman
{
    public override bool HasDomain => true;

    // Below this a ratio of two values could overflow.
    public override double LeastValue => 1e-150;

    public override double Divergence(ReadOnlySpan<double> x, ReadOnlySpan<double> center) =>
        DenseKernels.Reduce<Term>(x, center);

    public override double Linearize(ReadOnlySpan<double> center, Span<double> slope)
    {
        Compensated term = default;
        for (int column = 0; column < center.Length; column++)
        {
            slope[column] = 1 / center[column];
            term.Add(Logarithm.Of(center[column]) - 1);
        }
        return term.Value;
    }

    public override void CheckRow(in Row row, int columns, long number)
    {
        const string Rule =
            "the Itakura-Saito divergence needs values above 0 (at least 1e-150). "
            + "Add a small constant, or use the kl metric, which takes zeros.";
        for (int e = 0; e < row.Length; e++)
        {
            if (row.Value(e) < LeastValue)
                throw Outside(number, row.Column(e), row.Value(e), Rule);
        }
        if (row.Length == columns)
            return;
        double[] dense = new double[columns];
        row.CopyTo(dense);
        throw Outside(number, Array.IndexOf(dense, 0), 0, Rule);
    }

    private readonly struct Term : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y)
        {
            Vector256<double> t = (x - y) / (x + y);
            Vector256<double> ratio = x / y;
            return Vector256.ConditionalSelect(
                NearRatio.Applies(t),
                t * t * (Vector256<double>.One + ratio) - NearRatio.Rest(t) * 2,
                ratio - Vector256<double>.One - Logarithm.Of(ratio)
            );
        }

        public static double Of(double x, double y)
        {
            double t = (x - y) / (x + y);
            double ratio = x / y;
            if (NearRatio.Applies(t))
                return t * t * (1 + ratio) - NearRatio.Rest(t) * 2;
            return ratio - 1 - Logarithm.Of(ratio);
        }
    }
}
