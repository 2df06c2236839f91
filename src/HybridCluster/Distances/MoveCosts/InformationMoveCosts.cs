using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// The closed form for KL, which makes Hartigan's method the sequential Information Bottleneck. In a column where the
/// row brings a = w x and the cluster has the sum s, joining adds a ln(a / (a + s) (m + w) / w) + s ln(s / (a + s) (m +
/// w) / m). Where the row has nothing that is s ln((m + w) / m), so all such columns need only their total.
/// </summary>
internal sealed class InformationMoveCosts(Rows rows, ClusterSums sums) : SumMoveCosts(rows, sums, squares: false)
{
    public override MoveEvaluator NewEvaluator() => new InformationEvaluator(this);

    private sealed class InformationEvaluator(InformationMoveCosts moveCosts) : MoveEvaluator
    {
        private readonly ClusterSums sums = moveCosts.Sums;
        private int[] columns = [];
        private double[] amounts = [];
        private double[] values = [];
        private double[] present = [];
        private double weight;
        private double amount;
        private int own;
        private int count;

        public override void Load(int row, int own)
        {
            var stored = moveCosts.Rows[row];
            weight = moveCosts.Rows.Weight(row);
            this.own = own;
            count = 0;
            amount = 0;
            if (columns.Length < stored.Length + 4)
            {
                int room = 2 * stored.Length + 4;
                columns = new int[room];
                amounts = new double[room];
                values = new double[room];
                present = new double[room];
            }
            for (int e = 0; e < stored.Length; e++)
            {
                if (stored.Value(e) == 0)
                    continue;
                columns[count] = stored.Column(e);
                values[count] = stored.Value(e);
                amounts[count] = weight * stored.Value(e);
                amount += amounts[count];
                count++;
            }
            amounts.AsSpan(count, 4).Clear();
        }

        public override double Joining(int cluster)
        {
            for (int e = 0; e < count; e++)
                present[e] = sums.Sum(cluster, columns[e]);
            return JoiningCost(sums.Mass(cluster), moveCosts.Total(cluster), covers: 0);
        }

        // Leaving undoes joining the cluster's other rows.
        public override double Leaving()
        {
            for (int e = 0; e < count; e++)
                present[e] = Math.Max(0, sums.SumWithout(own, columns[e], weight, values[e]));
            return JoiningCost(sums.MassWithout(own, weight), moveCosts.Total(own), covers: amount);
        }

        // Each logarithm is off by a few units in the last place of 1, and the sums multiply that.
        public override double Noise(double cost, int cluster) =>
            Rounding * (cost + amount) + 1e-15 * moveCosts.Total(cluster);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<double> TimesLog(Vector256<double> factor, Vector256<double> ratio) =>
            factor
            * Logarithm.OfNormal(Vector256.ClampNative(ratio, Vector256.Create(1e-307), Vector256.Create(1e308)));

        private double JoiningCost(double mass, double total, double covers)
        {
            if (mass == 0)
                return 0;
            Debug.Assert(amounts.Length >= count + 4, "The last vector reads past the count.");
            present.AsSpan(count, 4).Clear();
            Vector256<double> cost = default;
            Vector256<double> covered = default;
            Vector256<double> least = Vector256.Create(1e-307);
            Vector256<double> rowShare = Vector256.Create((mass + weight) / weight);
            Vector256<double> clusterShare = Vector256.Create((mass + weight) / mass);
            for (int e = 0; e < count; e += 4)
            {
                Vector256<double> a = Vector256.LoadUnsafe(ref amounts[e]);
                Vector256<double> s = Vector256.LoadUnsafe(ref present[e]);
                Vector256<double> both = Vector256.MaxNative(a + s, least);
                cost += TimesLog(a, a / both * rowShare) + TimesLog(s, s / both * clusterShare);
                covered += s;
            }
            double rest = Math.Max(0, total - covers - (covered[0] + covered[1] + covered[2] + covered[3]));
            return cost[0] + cost[1] + cost[2] + cost[3] + rest * Logarithm.Of((mass + weight) / mass);
        }
    }
}
