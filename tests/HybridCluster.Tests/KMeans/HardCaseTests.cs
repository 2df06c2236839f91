using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Execution;
using HybridCluster.Hybrid;
using HybridCluster.Seedings;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Small inputs that have broken other clustering libraries.</summary>
public class HardCaseTests
{
    public static TheoryData<Refinement> Refinements => [.. Enum.GetValues<Refinement>()];

    public static TheoryData<Refinement> MeanRefinements =>
        [Refinement.Auto, Refinement.Lloyd, Refinement.Online, Refinement.Hartigan];

    public static TheoryData<Seeding> Seedings => [.. Enum.GetValues<Seeding>()];

    [Theory]
    [MemberData(nameof(MeanRefinements))]
    public void Floats_far_from_zero_do_not_cancel(Refinement refinement)
    {
        float[] values = [40000, 40001, 40004, 40005];
        foreach (
            var data in new[] { Dataset.Dense(values, 1), Dataset.Sparse(values, [0, 0, 0, 0], [0, 1, 2, 3, 4], 1) }
        )
        {
            var fit = KMeans.Fit(data, 2, From(refinement, Column(40000, 40005)));
            Assert.Equal([40000.5, 40004.5], fit.Model.Centers.ToArray());
            Assert.Equal(1, fit.Cost);
        }
    }

    [Fact]
    public void Costs_of_float_data_are_summed_in_double()
    {
        float[] values = [4096, -4096, .. Enumerable.Range(0, 1000).Select(i => i % 2 == 0 ? 1f : -1f)];
        Assert.Equal(33555432, KMeans.Fit(Dataset.Dense(values, 1), 1).Cost);
    }

    [Fact]
    public void A_draw_just_under_one_gives_a_row_that_has_a_chance()
    {
        float[] values = [0, 4096, .. Enumerable.Repeat(1f, 1000), 0];
        using var context = CallContext.ToFit(Dataset.Dense(values, 1), Metric.Euclidean, Scaling.None, default);
        var sampler = new RowSampler(context.Problem);
        for (int i = 0; i < values.Length; i++)
            sampler.Chances[i] = values[i] * values[i] * 0.1;
        for (int block = 0; block < sampler.Blocks.Count; block++)
            sampler.Recount(block);
        Assert.True(sampler.Draw(Math.BitDecrement(1.0), new double[1], out int row));
        Assert.Equal(1001, row);
    }

    [Theory]
    [MemberData(nameof(Refinements))]
    public void Identical_rows_are_one_cluster(Refinement refinement)
    {
        foreach (double value in new[] { 3, 0.1 })
        {
            var fit = KMeans.Fit(
                Table([.. Enumerable.Repeat(new[] { value, value }, 5)]),
                2,
                new() { Refinement = refinement }
            );
            Assert.Equal((1, 0.0), (fit.Model.K, fit.Cost));
            Assert.Contains("1 cluster, not 2", Assert.Single(fit.Notices));
        }
        var single = KMeans.Fit(Table([3, 3]), 1, new() { Refinement = refinement });
        Assert.Equal((1, 0.0, 0), (single.Model.K, single.Cost, single.Notices.Count));
    }

    [Theory]
    [MemberData(nameof(Seedings))]
    public void More_clusters_than_distinct_rows_ends_at_once(Seeding seeding)
    {
        foreach (var refinement in new[] { Refinement.Auto, Refinement.Lloyd, Refinement.Hartigan, Refinement.Medoids })
        {
            var fit = KMeans.Fit(Column(0, 0, 0, 7, 7), 4, new() { Seeding = seeding, Refinement = refinement });
            Assert.Equal((2, 0.0), (fit.Model.K, fit.Cost));
            Assert.InRange(fit.Iterations, 1, 4);
            Assert.Contains("2 clusters, not 4", Assert.Single(fit.Notices));
        }
    }

    [Theory]
    [MemberData(nameof(Seedings))]
    public void Nearly_as_many_clusters_as_rows_are_all_filled(Seeding seeding)
    {
        var squares = Column([.. Enumerable.Range(0, 64).Select(i => (double)i * i)]);
        foreach (var refinement in Enum.GetValues<Refinement>())
        {
            foreach (int k in new[] { 60, 64 })
                Assert.Equal(
                    k,
                    KMeans
                        .Fit(squares, k, new() { Seeding = seeding, Refinement = refinement })
                        .Labels.Distinct()
                        .Count()
                );
        }
    }

    [Theory]
    [MemberData(nameof(MeanRefinements))]
    public void An_empty_cluster_is_reseeded(Refinement refinement) =>
        Assert.Equal(0.5, KMeans.Fit(Column(0, 1, 10, 11), 3, From(refinement, Column(0, 10, 1000))).Cost);

    [Fact]
    public void An_early_stop_is_consistent_and_says_so()
    {
        var fit = KMeans.Fit(Column(0, 2, 3, 10), 2, From(Refinement.Lloyd, Column(0, 2)) with { MaxIterations = 1 });
        Assert.Equal([0, 5], fit.Model.Centers.ToArray());
        Assert.Equal([0, 0, 1, 1], fit.Labels);
        Assert.Equal((33.0, false, 1), (fit.Cost, fit.Converged, fit.Iterations));
        Assert.Contains("iteration limit", Assert.Single(fit.Notices));
    }

    [Theory]
    [MemberData(nameof(Refinements))]
    public void The_tolerance_does_not_depend_on_the_units(Refinement refinement)
    {
        var fits = new[] { -20, 0, 20 }
            .Select(power =>
            {
                double[][] rows = Map(Blobs(500, 3, 4, 1, 1), value => Math.ScaleB(value, power));
                return KMeans.Fit(Table(rows), 6, From(refinement, Table(rows[..6])) with { Tolerance = 1e-2 });
            })
            .ToArray();
        Assert.All(fits, fit => Assert.Equal(fits[0].Labels, fit.Labels));
        Assert.All(fits, fit => Assert.Equal(fits[0].Iterations, fit.Iterations));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 0.1)]
    [InlineData(1e9, 1)]
    public void Hartigan_ends_on_a_tie(double offset, double scale)
    {
        double[][] rows = Map(
            [
                [0],
                [0],
                [0.5],
                [1],
                [1],
            ],
            value => value * scale + offset
        );
        double[][] start = Map(
            [
                [1 / 6.0],
                [1],
            ],
            value => value * scale + offset
        );
        foreach (var data in new[] { Table(rows), Sparse(rows) })
        {
            var fit = KMeans.Fit(data, 2, From(Refinement.Hartigan, Table(start)));
            Assert.Equal((StopReason.NoChange, 1), (fit.StopReason, fit.Iterations));
            Assert.Equal(scale * scale / 6, fit.Cost, 1e-12);
        }
    }

    [Fact]
    public void Restarts_keep_all_of_the_best_run()
    {
        var data = Column(0, 1, 10, 11, 20, 21);
        var fit = KMeans.Fit(
            data,
            3,
            new()
            {
                Seeding = Seeding.Random,
                Refinement = Refinement.Lloyd,
                Restarts = 50,
            }
        );
        Assert.Equal(1.5, fit.Cost);
        Assert.Equal([0.5, 0.5, 10.5, 10.5, 20.5, 20.5], fit.Labels.Select(label => fit.Model.Center(label)[0]));
        Assert.Equal(fit.Labels, fit.Model.Predict(data));
    }

    [Fact]
    public void Any_number_of_threads_gives_the_same_bits()
    {
        var data = Table([.. Enumerable.Range(0, 100_000).Select(i => new[] { Math.Sin(i), Math.Cos(3.0 * i) })]);
        var fits = new[] { 1, 2, 3, 8 }.Select(threads => KMeans.Fit(data, 7, new() { Threads = threads })).ToArray();
        Assert.All(fits, fit =>
        {
            Assert.Equal(fits[0].Labels, fit.Labels);
            Assert.Equal(fits[0].Model.Centers.ToArray(), fit.Model.Centers.ToArray());
            Assert.Equal(fits[0].Cost, fit.Cost);
        });
    }

    [Fact]
    public void Symmetric_data_get_the_same_labels_every_time()
    {
        var corners = Table([.. Enumerable.Range(0, 2000).Select(i => new double[] { i & 1, i >> 1 & 1 })]);
        int[] first = KMeans.Fit(corners, 2).Labels;
        for (int run = 1; run < 50; run++)
            Assert.Equal(first, KMeans.Fit(corners, 2).Labels);
    }

    [Theory]
    [MemberData(nameof(MeanRefinements))]
    public void Weights_count_and_are_left_alone(Refinement refinement)
    {
        double[] weights = [3, 1];
        var fit = KMeans.Fit(Column(0, 4).WithWeights(weights), 1, new() { Refinement = refinement });
        Assert.Equal((1.0, 12.0), (fit.Model.Center(0)[0], fit.Cost));
        Assert.Equal([3, 1], weights);
    }

    [Theory]
    [MemberData(nameof(Seedings))]
    public void No_seeding_puts_a_centre_on_a_row_without_weight(Seeding seeding)
    {
        var data = Column(0, 1, 2, 3, 1e6, -1e6).WithWeights(new double[] { 1, 1, 1, 1, 0, 0 });
        using var context = CallContext.ToFit(data, Metric.Euclidean, Scaling.None, default);
        for (ulong seed = 0; seed < 20; seed++)
        {
            using var start = SeedingKind.Of(seeding).Start(context.Problem, 3, null, new Rng(seed));
            Assert.All(start.Centers.Values, value => Assert.InRange(value, 0, 3));
        }
    }

    [Theory]
    [MemberData(nameof(MeanRefinements))]
    public void Sparse_rows_in_any_form_equal_dense_ones(Refinement refinement)
    {
        double[][] rows =
        [
            [0, 0],
            [0, .1],
            [.1, 0],
            [.1, .1],
        ];
        var options = refinement == Refinement.Auto ? new() : From(refinement, Table(rows[..2]));
        var dense = KMeans.Fit(Table(rows), 2, options);
        Assert.Equal(0.01, dense.Cost, 1e-15);
        foreach (
            var data in new[]
            {
                Sparse(rows),
                Sparse(rows, keepZeros: true),
                Sparse(rows, keepZeros: true, reversed: true),
            }
        )
        {
            var fit = KMeans.Fit(data, 2, options);
            Assert.Equal(dense.Labels, fit.Labels);
            Assert.Equal(0.01, fit.Cost, 1e-15);
        }
    }

    [Theory]
    [MemberData(nameof(Refinements))]
    public void Rare_rows_among_many_duplicates_still_fill_the_clusters(Refinement refinement)
    {
        var data = Table([.. Enumerable.Repeat(new double[2], 6000), .. Blobs(20, 2, 20, 50, 1)]);
        Assert.Equal(10, KMeans.Fit(data, 10, new() { Refinement = refinement, Seeding = Seeding.Random }).Model.K);
        Assert.Equal(
            10,
            KMeans
                .Fit(
                    data,
                    10,
                    new()
                    {
                        Refinement = refinement,
                        Seeding = Seeding.Farthest,
                        SampleSize = 100,
                    }
                )
                .Model.K
        );
    }

    [Fact]
    public void Empty_columns_of_sparse_rows_change_nothing_but_the_width()
    {
        double[][] rows = Blobs(90, 3, 4, 5, 2);
        int[] places = [7, 5000, 99_999];
        var wide = Dataset.Sparse(
            [.. rows.SelectMany(row => row)],
            [.. rows.SelectMany(_ => places)],
            [.. Enumerable.Range(0, 91).Select(i => 3L * i)],
            100_000
        );
        KMeansResult narrow = KMeans.Fit(Sparse(rows), 4);
        KMeansResult fit = KMeans.Fit(wide, 4);
        Assert.Equal(narrow.Labels, fit.Labels);
        Assert.Equal(fit.Labels, fit.Model.Predict(wide));
        Assert.Equal(narrow.Model.Center(1).ToArray(), places.Select(column => fit.Model.Center(1)[column]));
        Assert.Equal(12, fit.Model.Centers.ToArray().Count(value => value != 0));
    }

    [Fact]
    public void A_billion_restarts_can_be_cancelled()
    {
        using var source = new CancellationTokenSource(50);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            KMeans.Fit(Table(Blobs(20_000, 8, 5, 1, 1)), 9, new() { Restarts = 1_000_000_000 }, source.Token)
        );
    }

    [Theory]
    [MemberData(nameof(MeanRefinements))]
    public void Zeros_work_in_KL_and_are_refused_by_Itakura_Saito(Refinement refinement)
    {
        double[][] rows =
        [
            [1, 0],
            [0, 1],
        ];
        foreach (var data in new[] { Table(rows), Sparse(rows) })
        {
            var options = new KMeansOptions { Metric = Metric.KullbackLeibler, Refinement = refinement };
            Assert.Equal(2 * Math.Log(2), KMeans.Fit(data, 1, options).Cost, 1e-15);
            Assert.Equal(0, KMeans.Fit(data, 2, options).Cost);
            var refusal = Assert.Throws<InvalidInputException>(() =>
                KMeans.Fit(data, 1, options with { Metric = Metric.ItakuraSaito })
            );
            Assert.Equal((0, 1), (refusal.Row, refusal.Column));
        }
    }

    [Theory]
    [MemberData(nameof(MeanRefinements))]
    public void The_cosine_centre_weighs_directions_alike(Refinement refinement)
    {
        var fit = KMeans.Fit(Table([100, 0], [0, 1]), 1, new() { Metric = Metric.Cosine, Refinement = refinement });
        Assert.All(fit.Model.Centers.ToArray(), value => Assert.Equal(Math.Sqrt(0.5), value, 1e-15));
        Assert.Equal(2 - Math.Sqrt(2), fit.Cost, 1e-15);
    }
}
