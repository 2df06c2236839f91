using HybridCluster.Data;

namespace HybridCluster.Distances;

/// <summary>
/// A cluster whose directions sum to S costs its mass less |S|, so a row of direction u that joins adds w + |S| - |S +
/// w u|. With d = 1 - cos(u, S) and a = |S| + w, that is 2 w |S| d / (a + sqrt(a^2 - 2 w |S| d)), which does not
/// cancel.
/// </summary>
internal sealed class CosineMoveCosts(Rows rows, ClusterSums sums, Distance distance)
    : SumMoveCosts(rows, sums, squares: true)
{
    public override MoveEvaluator NewEvaluator() => new CosineEvaluator(this, distance);

    public override double Pull(int cluster) => Math.Sqrt(Total(cluster));

    private sealed class CosineEvaluator(CosineMoveCosts moveCosts, Distance distance) : MoveEvaluator
    {
        private Row values;
        private double weight;
        private double factor;
        private int own;

        public override void Load(int row, int own)
        {
            values = moveCosts.Rows[row];
            weight = moveCosts.Rows.Weight(row);
            this.own = own;
            factor = distance.RowFactor(values);
        }

        public override double Joining(int cluster)
        {
            double gap = Gap(cluster);
            double sum = moveCosts.Pull(cluster) + weight;
            return gap / (sum + Math.Sqrt(Math.Max(0, sum * sum - gap)));
        }

        // w - |S| + |S - w u|, where |S - w u|^2 = (|S| - w)^2 + 2 w |S| d.
        public override double Leaving()
        {
            double gap = Gap(own);
            double difference = moveCosts.Pull(own) - weight;
            double without = Math.Sqrt(difference * difference + gap);
            return difference > 0 ? gap / (without + difference) : without - difference;
        }

        // Where the move leaves a sum that nearly cancels, the square root magnifies the error in its square.
        public override double Noise(double cost, int cluster)
        {
            double pull = moveCosts.Pull(cluster);
            double after = cluster == own ? pull - weight + cost : pull + weight - cost;
            double error = Rounding * weight * pull;
            return Rounding * (cost + weight) + (error > 0 ? error / Math.Max(after, Math.Sqrt(error)) : 0);
        }

        // 2 w |S| d
        private double Gap(int cluster) =>
            2 * weight * Math.Max(0, moveCosts.Pull(cluster) - factor * moveCosts.Sums.Dot(cluster, values));
    }
}
