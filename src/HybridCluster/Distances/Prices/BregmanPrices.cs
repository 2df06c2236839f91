namespace HybridCluster;

/// <summary>The closed form as it stands, for any Bregman divergence.</summary>
internal sealed class BregmanPrices(Rows rows, ClusterSums sums, Ruler ruler, Bregman geometry) : MovePrices(rows, sums)
{
    public override Pricer NewPricer() => new BregmanPricer(Rows, Sums, (BregmanRuler)ruler, geometry);

    public override void Move(int row, int from, int to, int[] labels)
    {
        base.Move(row, from, to, labels);
        Sums.FollowMove(ruler, from, to, labels);
    }

    private sealed class BregmanPricer(Rows rows, ClusterSums sums, BregmanRuler ruler, Bregman geometry) : Pricer
    {
        private readonly double[] x = new double[rows.Columns];
        private readonly double[] other = new double[rows.Columns];
        private double weight;
        private double lost;
        private int own;

        public override void Load(int row, int own)
        {
            rows[row].CopyTo(x);
            weight = rows.Weight(row);
            this.own = own;
        }

        public override double Joining(int cluster)
        {
            double mass = sums.Mass(cluster);
            if (mass == 0)
                return 0;
            for (int column = 0; column < x.Length; column++)
                other[column] = (sums.Sum(cluster, column) + weight * x[column]) / (mass + weight);
            return weight * geometry.Divergence(x, other) + mass * geometry.Divergence(ruler.Centers[cluster], other);
        }

        // Leaving undoes joining the cluster's other rows.
        public override double Leaving()
        {
            double mass = sums.MassWithout(own, weight);
            for (int column = 0; column < x.Length; column++)
                other[column] = sums.SumWithout(own, column, weight, x[column]) / mass;
            geometry.Normalize(other);
            double rest = mass * geometry.Divergence(other, ruler.Centers[own]);

            // Beside a row 1e16 times larger, the others share the low part of the sum with its rounding errors, and
            // lose digits. A nudge by as much shows what that does.
            bool nudged = false;
            for (int column = 0; column < x.Length; column++)
            {
                double product = weight * x[column];
                if (Math.Abs(other[column]) * mass >= 1e-12 * Math.Abs(product))
                    continue;
                double low =
                    Math.Abs(sums.SumWithout(own, column, 1, sums.Sum(own, column)))
                    + Math.Abs(Math.FusedMultiplyAdd(weight, x[column], -product));
                nudged |= other[column] != (other[column] += 1e-15 * low / mass);
            }
            lost = nudged ? Math.Abs(mass * geometry.Divergence(other, ruler.Centers[own]) - rest) : 0;
            return weight * geometry.Divergence(x, ruler.Centers[own]) + rest;
        }

        // A divergence is a difference of terms the size of the linear form's, and the mass multiplies it.
        public override double Noise(double price, int cluster)
        {
            double size = Math.Abs(ruler.Terms[cluster]);
            for (int column = 0; column < x.Length; column++)
                size += Math.Abs(ruler.Slopes[cluster][column] * ruler.Centers[cluster][column]);
            return Rounding * price + 1e-15 * size * (sums.Mass(cluster) + weight) + (cluster == own ? lost : 0);
        }
    }
}
