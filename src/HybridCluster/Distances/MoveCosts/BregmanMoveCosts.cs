using HybridCluster.Data;

namespace HybridCluster.Distances;

/// <summary>The closed form as it stands, for any Bregman divergence.</summary>
internal sealed class BregmanMoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances, Bregman distance)
    : MoveCosts(rows, sums)
{
    public override MoveEvaluator NewEvaluator() =>
        new BregmanEvaluator(Rows, Sums, (BregmanDistances)centerDistances, distance);

    public override void Move(int row, int from, int to, int[] labels)
    {
        base.Move(row, from, to, labels);
        Sums.Recenter(centerDistances, from);
        Sums.Recenter(centerDistances, to);
    }

    private sealed class BregmanEvaluator(
        Rows rows,
        ClusterSums sums,
        BregmanDistances centerDistances,
        Bregman distance
    ) : MoveEvaluator
    {
        private readonly double[] x = new double[rows.Columns];
        private readonly double[] other = new double[rows.Columns];
        private double weight;
        private int row;
        private int own;

        public override void Load(int row, int own)
        {
            rows[row].CopyTo(x);
            weight = rows.Weight(row);
            this.row = row;
            this.own = own;
        }

        public override double Joining(int cluster)
        {
            double mass = sums.Mass(cluster);
            if (mass == 0)
                return 0;
            for (int column = 0; column < x.Length; column++)
                other[column] = (sums.Sum(cluster, column) + weight * x[column]) / (mass + weight);
            return weight * distance.Divergence(x, other)
                + mass * distance.Divergence(centerDistances.Centers[cluster], other);
        }

        // Leaving undoes joining the cluster's other rows.
        public override double Leaving()
        {
            sums.MeanWithout(own, row, x, other);
            distance.Normalize(other);
            double rest = sums.MassWithout(own, weight) * distance.Divergence(other, centerDistances.Centers[own]);
            return weight * distance.Divergence(x, centerDistances.Centers[own]) + rest;
        }

        // A divergence is a difference of terms the size of the linear form's, and the mass multiplies it.
        public override double Noise(double cost, int cluster)
        {
            double size = Math.Abs(centerDistances.Terms[cluster]);
            for (int column = 0; column < x.Length; column++)
                size += Math.Abs(centerDistances.Slopes[cluster][column] * centerDistances.Centers[cluster][column]);
            return Rounding * cost + 1e-15 * size * (sums.Mass(cluster) + weight);
        }
    }
}
