namespace HybridCluster;

/// <summary>
/// Prices that are multiples of the distance to the centre. For a quadratic distance the closed form is
/// w d(x, c) m / (m + w). Online Lloyd ignores that the centres follow the row, and prices w d(x, c) for any distance.
/// </summary>
internal sealed class CenterPrices(Rows rows, ClusterSums sums, Ruler ruler, bool centersFollow) : MovePrices(rows, sums)
{
    public override Pricer NewPricer() => new CenterPricer(Rows, Sums, ruler, centersFollow);

    public override double Pull(int cluster) => centersFollow ? Sums.Mass(cluster) : double.PositiveInfinity;

    public override void Move(int row, int from, int to)
    {
        base.Move(row, from, to);
        Sums.Recenter(ruler, from);
        Sums.Recenter(ruler, to);
    }

    private sealed class CenterPricer(Rows rows, ClusterSums sums, Ruler ruler, bool centersFollow) : Pricer
    {
        private Row values;
        private int own;
        private double weight, distance, rowTerm;

        public override void Load(int row, int own)
        {
            (values, weight, this.own) = (rows[row], rows.Weight(row), own);
            distance = ruler.Distance(values, own);
            rowTerm = ruler.ScoreIsDistance ? 0 : distance - ruler.Score(values, own);
        }

        public override double Joining(int cluster) =>
            weight * (rowTerm + ruler.Score(values, cluster)) * (centersFollow ? sums.Mass(cluster) / (sums.Mass(cluster) + weight) : 1);

        public override double Leaving() => weight * distance * (centersFollow ? sums.Mass(own) / sums.MassWithout(own, weight) : 1);

        public override double Noise(double price, int cluster)
        {
            double noise = Rounding * (price + weight * Math.Abs(rowTerm));
            if (!centersFollow)
                return noise;

            // A centre is rounded by e = |c| 2^-53, which changes a squared distance d by up to e (2 sqrt d + e).
            double gain = cluster == own ? weight * sums.Mass(own) / sums.MassWithout(own, weight) : weight;
            var center = ruler.Centers[cluster];
            if (ruler is BregmanRuler linear)
            {
                // The same, measured along the slope of the distance.
                for (int column = 0; column < center.Length; column++)
                    noise += gain * 2.3e-16 * Math.Abs(center[column]) * (Math.Abs(linear.Slopes[cluster][column]) + Math.Abs(linear.Slopes[own][column]));
                return noise;
            }
            for (int column = 0; column < center.Length; column++)
            {
                double error = 1.2e-16 * Math.Abs(center[column]);
                noise += gain * error * (2 * Math.Abs(values.Value(column) - center[column]) + error);
            }
            return noise;
        }
    }
}
