using HybridCluster.Api;
using HybridCluster.Distances;
using HybridCluster.Refinements;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Sums and move costs beside rows that are far larger than the rest.</summary>
public class ClusterSumsTests
{
    [Theory]
    [InlineData("euclidean", false)]
    [InlineData("euclidean", true)]
    [InlineData("kl", true)]
    [InlineData("itakura-saito", false)]
    public void A_huge_row_that_passes_through_a_cluster_leaves_no_trace(string name, bool sparse)
    {
        double[][] rows =
        [
            [0.1, 0.7],
            [0.3, 0.2],
            [1.1e25, 0.7e25],
            [5, 6],
        ];
        var data = (sparse ? Sparse(rows) : Table(rows)).WithWeights(new[] { 0.3, 1.7, 0.9, 1 });
        Metric[] metrics = [Metric.Euclidean, Metric.KullbackLeibler, Metric.ItakuraSaito];
        using var context = Open(data, metrics.Single(metric => metric.Name == name));
        using var clustering = Clustering.FromLabels(context.Problem, [0, 0, 1, 1], 2);
        var sums = (ClusterSums)clustering.Rule;
        var costs = CostsOf(clustering);
        (double, double, double) State()
        {
            var evaluator = costs.NewEvaluator();
            evaluator.Load(0, 0);
            return (sums.Sum(0, 0), sums.Sum(0, 1), evaluator.Leaving());
        }

        var before = State();
        Move(clustering, costs, row: 2, to: 0);
        Move(clustering, costs, row: 2, to: 1);
        Assert.Equal(before, State());
    }

    [Fact]
    public void A_row_that_is_nearly_all_of_a_sum_saves_the_whole_cost_by_leaving()
    {
        const double Tiny = 1e-30;
        double[] weights = [9.940902956078387, 0.7242493899330298, 15.09143668771724, 74.48152220061095];
        using var context = Open(Column(Tiny, 0.125, Tiny, 0.125).WithWeights(weights), Metric.ItakuraSaito);
        using var clustering = Clustering.FromLabels(context.Problem, [0, 0, 1, 1], 2);
        var costs = CostsOf(clustering);
        Move(clustering, costs, row: 1, to: 1);
        Move(clustering, costs, row: 1, to: 0);

        // One row would stay, at no cost. About a mean c the cost is the sum of w ln(c / x).
        double mean = weights[3] * 0.125 / (weights[2] + weights[3]);
        double cost = weights[2] * Math.Log(mean / Tiny) + weights[3] * Math.Log(mean / 0.125);
        var evaluator = costs.NewEvaluator();
        evaluator.Load(3, 1);
        Assert.Equal(cost, evaluator.Leaving(), 1e-13 * cost);
    }

    private static CallContext Open(Dataset data, Metric metric) =>
        CallContext.ToFit(data, metric, Scaling.None, new(1, null, null, default));

    private static MoveCosts CostsOf(Clustering clustering)
    {
        var problem = clustering.Problem;
        var costs = problem.Distance.MoveCosts(problem.Rows, (ClusterSums)clustering.Rule, clustering.CenterDistances)!;
        costs.Restart(problem.Workers);
        return costs;
    }

    private static void Move(Clustering clustering, MoveCosts costs, int row, int to)
    {
        int from = clustering.Labels[row];
        clustering.Labels[row] = to;
        costs.Move(row, from, to, clustering.Labels);
    }
}
