using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// The sum of x ln(x / c) - x + c, with 0 ln 0 = 0. On rows that add up to 1 the last two terms cancel,
/// which leaves the Kullback-Leibler divergence of two distributions.
/// </summary>
internal sealed unsafe class KullbackLeibler : Bregman
{
    public KullbackLeibler() => IgnoresEmptyColumns = true;

    public override bool HasDomain => true;

    public override double LeastValue => 0;

    public override bool ZerosRepel => true;

    public override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) =>
        new InformationMoveCosts(rows, sums);

    public override double Divergence(ReadOnlySpan<double> x, ReadOnlySpan<double> center) =>
        DenseKernels.Reduce<Term>(x, center);

    public override double Divergence(in Row row, ReadOnlySpan<double> center, double term)
    {
        if (!row.IsSparse)
        {
            Debug.Assert(row.Length == center.Length);
            fixed (double* c = center)
                return row.Reduce<Term>(c);
        }

        // A column that the row lacks adds the centre's value, and the term is the sum of all of those.
        double stored = 0;
        double covered = 0;
        for (int e = 0; e < row.Length; e++)
        {
            stored += Term.Of(row.Value(e), center[row.Indices[e]]);
            covered += center[row.Indices[e]];
        }
        double divergence = stored + (term - covered);
        return divergence * 1024 > term ? divergence : base.Divergence(row, center, term);
    }

    public override double Linearize(ReadOnlySpan<double> center, Span<double> slope)
    {
        Compensated total = default;
        for (int column = 0; column < center.Length; column++)
        {
            slope[column] = center[column] > 0 ? -Logarithm.Of(center[column]) : double.PositiveInfinity;
            total.Add(center[column]);
        }
        return total.Value;
    }

    public override void CheckRow(in Row row, int columns, long number)
    {
        for (int e = 0; e < row.Length; e++)
        {
            if (row.Value(e) < 0)
                throw Outside(
                    number,
                    row.Column(e),
                    row.Value(e),
                    "the KL divergence needs values of 0 or more. "
                        + "Use another metric, or a scaling that keeps values positive."
                );
        }
    }

    /// <summary>
    /// x ln(x / y) - x + y. A ratio that underflows is raised to a normal number, where its product with x is
    /// negligible.
    /// </summary>
    private readonly struct Term : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y)
        {
            var ratio = Vector256.ConditionalSelect(
                Vector256.GreaterThan(x, Vector256<double>.Zero),
                x / y,
                Vector256<double>.One
            );
            Vector256<double> t = (x - y) / (x + y);
            Vector256<double> near = (x + y) * (t * t + (Vector256<double>.One + t) * NearRatio.Rest(t));
            return Vector256.ConditionalSelect(
                NearRatio.Applies(t),
                near,
                x * Logarithm.Of(Vector256.MaxNative(ratio, Vector256.Create(1e-307))) + (y - x)
            );
        }

        public static double Of(double x, double y)
        {
            if (x == 0)
                return y;
            double t = (x - y) / (x + y);
            if (NearRatio.Applies(t))
                return (x + y) * (t * t + (1 + t) * NearRatio.Rest(t));
            return x * Logarithm.Of(Math.Max(x / y, 1e-307)) + (y - x);
        }
    }
}
