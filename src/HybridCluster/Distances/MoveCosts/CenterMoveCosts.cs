using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// Move costs that are multiples of the distance to the centre. For a quadratic distance the closed form is
/// w d(x, c) m / (m + w). Online Lloyd ignores that the centres follow the row, and charges w d(x, c) for any distance.
/// </summary>
/// <remarks>
/// For a quadratic form, <c>stretches</c> holds the root of the distance that a unit step in each column makes.
/// </remarks>
internal sealed unsafe class CenterMoveCosts(
    Rows rows,
    ClusterSums sums,
    CenterDistances centerDistances,
    bool centersFollow,
    double[]? stretches = null
) : MoveCosts(rows, sums)
{
    public override MoveEvaluator NewEvaluator() =>
        new CenterEvaluator(Rows, Sums, centerDistances, centersFollow, stretches);

    public override double Pull(int cluster) => centersFollow ? Sums.Mass(cluster) : double.PositiveInfinity;

    public override void Move(int row, int from, int to, int[] labels)
    {
        base.Move(row, from, to, labels);
        Sums.Recenter(centerDistances, from);
        Sums.Recenter(centerDistances, to);
    }

    // A centre's value is rounded by e = |c| 2^-53, which changes (x - c)^2 by up to e (2 |x - c| + e).
    private readonly struct CenterRounding : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y) =>
            Vector256.Abs(y) * 2.4e-16 * (Vector256.Abs(x - y) + Vector256.Abs(y) * 6e-17);

        public static double Of(double x, double y) => Math.Abs(y) * 2.4e-16 * (Math.Abs(x - y) + Math.Abs(y) * 6e-17);
    }

    private sealed class CenterEvaluator(
        Rows rows,
        ClusterSums sums,
        CenterDistances centerDistances,
        bool centersFollow,
        double[]? stretches
    ) : MoveEvaluator
    {
        private Row values;
        private int own;
        private double weight;
        private double distance;
        private double rowTerm;

        public override void Load(int row, int own)
        {
            values = rows[row];
            weight = rows.Weight(row);
            this.own = own;
            distance = centerDistances.Distance(values, own);
            rowTerm = centerDistances.ScoreIsDistance ? 0 : distance - centerDistances.Score(values, own);
        }

        public override double Joining(int cluster)
        {
            double cost = weight * (rowTerm + centerDistances.Score(values, cluster));
            if (!centersFollow)
                return cost;
            double mass = sums.Mass(cluster);
            return cost * (mass / (mass + weight));
        }

        public override double Leaving() =>
            weight * distance * (centersFollow ? sums.Mass(own) / sums.MassWithout(own, weight) : 1);

        public override double Noise(double cost, int cluster)
        {
            if (!centersFollow)
                return Rounding * (cost + weight * (Math.Abs(rowTerm) + (sums.IsSpherical ? 1 : 0)));

            // Only joining goes through the score, in which the row's term cancels.
            bool isLeaving = cluster == own;
            double gain = Gain(sums, cluster, weight, isLeaving);
            double noise = Rounding * (cost + (isLeaving ? 0 : gain * Math.Abs(rowTerm)));
            var center = centerDistances.Centers[cluster];
            if (centerDistances is BregmanDistances linear)
            {
                // The centre's rounding, measured along the slopes of the linear forms; it also moves the root of the
                // distance by up to the shift.
                double shift = 0;
                for (int column = 0; column < center.Length; column++)
                {
                    double slopes = Math.Abs(linear.Slopes[cluster][column]) + Math.Abs(linear.Slopes[own][column]);
                    noise += gain * 2.3e-16 * Math.Abs(center[column]) * slopes;
                    shift += 1.2e-16 * Math.Abs(center[column]) * stretches![column];
                }
                return noise + shift * (2 * Math.Sqrt(gain) * Math.Sqrt(Math.Abs(cost)) + gain * shift);
            }
            Debug.Assert(!values.IsSparse && values.Length == center.Length);
            fixed (double* c = center)
                noise += gain * values.Reduce<CenterRounding>(c);
            return noise;
        }
    }
}
