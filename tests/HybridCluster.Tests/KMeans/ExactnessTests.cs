using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Every instruction set and every strategy gives what the plain loops give.</summary>
public class ExactnessTests
{
    public static TheoryData<string> Metrics => [.. Metric.Named.Select(metric => metric.Name)];

    [Theory]
    [InlineData("pendigits.csv", 10)]
    [InlineData("letter.csv", 26)]
    [InlineData("segmentation.csv", 7)]
    public void Lloyd_gives_the_labels_of_the_naive_loop_on_real_data(string name, int k)
    {
        var data = Shared(name);
        double[][] rows = RowsOf(data);
        double[][] start = rows[..k];
        var (labels, iterations) = Naive.Lloyd(rows, start);
        foreach (var set in Tunings.InstructionSets)
        {
            var fit = KMeans.Fit(
                data,
                k,
                From(Refinement.Lloyd, Table(start)) with
                {
                    Tuning = new() { InstructionSet = set },
                }
            );
            Assert.Equal(labels, fit.Labels);
            Assert.Equal(iterations, fit.Iterations);
        }
    }

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(2, 1e9, 1)]
    [InlineData(5, 0, 1e-150)]
    [InlineData(5, 0, 1e-163)]
    [InlineData(7, 0, 1e140)]
    [InlineData(33, 0, 1)]
    [InlineData(70, 1e4, 1)]
    public void Every_strategy_labels_rows_as_the_naive_loop_does(int columns, double offset, double scale)
    {
        // Rounding makes exact ties common.
        double[][] rows = Map(Blobs(300, columns, 5, 2, (ulong)columns), value => (Math.Round(value) + offset) * scale);
        double[][] centers = rows[..41];
        int[] expected = Naive.Nearest(rows, centers);
        foreach (
            var data in scale == 1 && offset < 1e7
                ? [Table(rows), Singles(rows), Sparse(rows, reversed: true)]
                : new[] { Table(rows), Sparse(rows) }
        )
        {
            foreach (var tuning in Tunings.All)
            {
                using var context = CallContext.ToFit(
                    data,
                    Metric.Euclidean,
                    Scaling.None,
                    new(2, null, tuning, default)
                );
                var centerDistances = context.Problem.Measure(
                    new Centers([.. centers.SelectMany(center => center)], columns)
                );
                Assert.Equal(expected, NearestSearch.Label(context.Problem, centerDistances));
                Assert.Equal(
                    expected[^20..],
                    Enumerable.Range(280, 20).Select(i => centerDistances.Nearest(context.Problem.Rows[i]))
                );
            }
        }
    }

    [Fact]
    public void Every_number_of_columns_is_packed_rightly()
    {
        for (int columns = 1; columns <= 70; columns++)
        {
            double[][] rows = RowsOf(Singles(Blobs(50, columns, 3, 1, (ulong)columns)));
            int[] expected = Naive.Lloyd(rows, rows[..3]).Labels;
            foreach (var set in Tunings.InstructionSets)
            {
                var options = From(Refinement.Lloyd, Table(rows[..3])) with
                {
                    Tuning = new() { InstructionSet = set, Product = (ProductKind)(columns % 5) },
                };
                Assert.Equal(expected, KMeans.Fit(Table(rows), 3, options).Labels);
                Assert.Equal(expected, KMeans.Fit(Singles(rows), 3, options).Labels);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Metrics))]
    public void Strategies_and_threads_change_no_bit(string name)
    {
        var metric = Metric.Named.Single(candidate => candidate.Name == name);
        foreach (int columns in new[] { 2, 26 })
        {
            double[][] rows = Map(Blobs(400, columns, 6, 1.5, 7), value =>
                Math.Abs(value) < 1 && metric != Metric.ItakuraSaito ? 0 : Math.Abs(value)
            );
            double[] weights = [.. Enumerable.Range(0, rows.Length).Select(i => i % 4 * 0.7)];
            foreach (var data in new[] { Singles(rows), Sparse(rows), Table(rows).WithWeights(weights) })
            {
                foreach (
                    var refinement in metric == Metric.Manhattan
                        ? [Refinement.Lloyd]
                        : new[] { Refinement.Lloyd, Refinement.Hartigan, Refinement.Online }
                )
                {
                    var options = new KMeansOptions
                    {
                        Metric = metric,
                        Refinement = refinement,
                        Threads = 3,
                    };
                    var first = KMeans.Fit(data, 14, options with { Threads = 1 });
                    Assert.True(first.Converged);
                    Assert.Equal(first.Labels, first.Model.Predict(data));
                    foreach (
                        var tuning in Tunings.All.Where(
                            (_, t) => metric.Distance is { SquareMultiple: > 0 } || t % 8 is 0 or 2
                        )
                    )
                    {
                        var fit = KMeans.Fit(data, 14, options with { Tuning = tuning });
                        Assert.Equal(first.Labels, fit.Labels);
                        Assert.Equal((first.Cost, first.Iterations), (fit.Cost, fit.Iterations));
                    }
                }
            }
        }
    }

    [Fact]
    public void Huge_rows_that_pass_through_a_cluster_leave_no_trace()
    {
        var fit = KMeans.Fit(Column(1e100, 3e50, 0.1, 0.2, 0.6), 3, From(Refinement.Lloyd, Column(0, -1e120, -2e120)));
        Assert.Equal(0.3, fit.Model.Center(fit.Labels[2])[0], 1e-15);
        Assert.Equal(0.14, fit.Cost, 1e-15);
    }
}
