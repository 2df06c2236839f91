using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>w |x - c|^2 m / (m + w) for sparse rows, from the sums.</summary>
internal sealed class SparseEuclideanMoveCosts(Rows rows, ClusterSums sums) : SumMoveCosts(rows, sums, squares: true)
{
    public override MoveEvaluator NewEvaluator() => new SparseEvaluator(this);

    public override double Pull(int cluster) => Sums.Mass(cluster);

    private sealed class SparseEvaluator(SparseEuclideanMoveCosts moveCosts) : MoveEvaluator
    {
        private readonly ClusterSums sums = moveCosts.Sums;
        private Row values;
        private double weight;
        private int own;

        public override void Load(int row, int own)
        {
            values = moveCosts.Rows[row];
            weight = moveCosts.Rows.Weight(row);
            this.own = own;
        }

        public override double Joining(int cluster)
        {
            double mass = sums.Mass(cluster);
            return mass > 0 ? weight * Distance(cluster) * (mass / (mass + weight)) : 0;
        }

        public override double Leaving() => weight * Distance(own) * (sums.Mass(own) / sums.MassWithout(own, weight));

        // A centre is rounded by e = |x| 2^-52 in the row's columns, which changes a squared distance d by up to e (2
        // sqrt d + e).
        public override double Noise(double cost, int cluster)
        {
            double gain = Gain(sums, cluster, weight, isLeaving: cluster == own);
            double error = 3.4e-16 * Math.Sqrt(gain) * Math.Sqrt(values.SquaredNorm());
            return Rounding * cost + error * (2 * Math.Sqrt(cost) + error);
        }

        private double Distance(int cluster)
        {
            double inverse = 1 / sums.Mass(cluster);
            double stored = 0;
            double covered = 0;
            for (int e = 0; e < values.Length; e++)
            {
                double sum = sums.Sum(cluster, values.Column(e));
                stored += SquaredDifference.Of(values.Value(e), sum * inverse);
                covered += sum * sum;
            }
            return stored + moveCosts.Rest(values, cluster, covered) * inverse * inverse;
        }
    }
}
