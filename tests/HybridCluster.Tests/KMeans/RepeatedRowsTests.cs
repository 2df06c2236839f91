using HybridCluster.Api;
using HybridCluster.Assignment;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public sealed class RepeatedRowsTests
{
    // Whole numbers, of which a few thousand triples are distinct.
    private static readonly double[][] Colors = Map(Blobs(40_000, 3, 6, 3, 1), value => Math.Round(1.5 * value));

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Distinct_rows_keep_their_order_and_count_their_copies(int threads)
    {
        using var context = Open(Colors, threads);
        using var repeated = RepeatedRows.Of(context.Problem, k: 2)!;
        var groups = Colors.GroupBy(row => string.Join(' ', row)).ToArray();
        var joined = repeated.Problem.Rows;
        Assert.Equal(
            groups.Select(group => (group.First()[2], (double)group.Count())),
            Enumerable.Range(0, joined.Count).Select(i => (joined[i].Value(2), joined.Weight(i)))
        );
        Assert.Equal(
            Colors,
            repeated.Expand([.. Enumerable.Range(0, joined.Count)]).Select(number => groups[number].First())
        );
    }

    [Fact]
    public void Rows_that_are_mostly_distinct_stay_as_they_are()
    {
        double[][] distinct = Blobs(40_000, 3, 6, 3, 1);
        using var all = Open(distinct, 1);
        Assert.Null(RepeatedRows.Of(all.Problem, k: 2));
        using var half = Open([.. Colors[..20_000], .. distinct[..20_000]], 2);
        Assert.Null(RepeatedRows.Of(half.Problem, k: 2));
    }

    [Fact]
    public void Lloyd_takes_the_same_steps_and_counts_every_copy()
    {
        var options = new KMeansOptions { Refinement = Refinement.Lloyd, MovedShare = 0.005 };
        var joinedSteps = new Listener();
        var plainSteps = new Listener();
        var joined = KMeans.Fit(Singles(Colors), 20, options with { Progress = joinedSteps });
        var plain = KMeans.Fit(
            Singles(Colors),
            20,
            options with
            {
                Progress = plainSteps,
                Tuning = new() { JoinRows = false },
            }
        );
        Assert.Equal(plain.Labels, joined.Labels);
        Assert.Equal(plain.Sizes, joined.Sizes);
        Assert.Equal(
            plainSteps.History.Select(step => step.MovedRows),
            joinedSteps.History.Select(step => step.MovedRows)
        );
    }

    [Fact]
    public void The_default_ends_where_no_single_copy_gains_by_moving()
    {
        var fit = KMeans.Fit(Table(Colors), 20);
        Assert.Equal(AuditLevel.Hartigan, Audit.Run(Table(Colors), fit.Labels).Level);
    }

    private static CallContext Open(double[][] rows, int threads) =>
        CallContext.ToFit(Table(rows), Metric.Euclidean, Scaling.None, new(threads, null, null, default));
}
