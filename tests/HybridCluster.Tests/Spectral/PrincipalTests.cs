using HybridCluster.Kernels;
using HybridCluster.Spectral;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Principal directions and the bound on their eigenvalues, on every solver and by every route.</summary>
public class PrincipalTests
{
    // The SVD, the stored matrix solved whole, Lanczos on the stored matrix, and Lanczos on the rows.
    private static readonly (int Rows, int Columns)[] Shapes = [(12, 90), (700, 9), (700, 70), (400, 150), (40, 300)];

    public static TheoryData<string> All => Solvers.All;

    [Theory]
    [MemberData(nameof(All))]
    public void Known_eigenpairs_are_found(string solver)
    {
        foreach (var (n, d) in Shapes)
        {
            double[] values = [.. Enumerable.Range(0, Math.Min(n - 1, d)).Select(j => 100 * Math.Pow(0.97, j))];
            var (rows, directions) = Solvers.WithSpectrum(n, d, values);
            foreach (var data in new[] { Table(rows), Sparse(rows, reversed: true) })
            {
                var spectrum = Solvers.On(solver, data, points => Principal.Directions(points, 3));
                for (int j = 0; j < 3; j++)
                {
                    Assert.Equal(values[j], spectrum.Values[j], 1e-9);
                    Assert.InRange(spectrum.Residuals[j], 0, 1e-8);
                    double sign = Math.Sign(directions[j].MaxBy(Math.Abs));
                    Assert.InRange(
                        Naive.SquaredDistance([.. directions[j].Select(value => sign * value)], spectrum.Directions[j]),
                        0,
                        1e-16
                    );
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Equal_eigenvalues_give_the_same_directions_by_every_route(string solver)
    {
        foreach (var (n, d) in Shapes)
        {
            var (rows, _) = Solvers.WithSpectrum(n, d, [9, 9, 9, 4, 1]);
            var expected = Solvers.On("builtin", Sparse(rows), points => Principal.Directions(points, 7));
            var actual = Solvers.On(solver, Table(rows), points => Principal.Directions(points, 7));
            Assert.Equal([9, 9, 9, 4, 1, 0, 0], actual.Values.Select(value => Math.Round(value, 9)));
            Assert.InRange(Naive.SquaredDistance(expected.Directions.Values, actual.Directions.Values), 0, 1e-16);
            Assert.Equal(0, DenseKernels.Dot(actual.Directions[0], actual.Directions[2]), 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Rank_zero_one_column_and_extreme_sizes_work(string solver)
    {
        var flat = Solvers.On(solver, Table([3, 3], [3, 3]), points => Principal.Directions(points, 2));
        Assert.Equal([0, 0, 0, 0, 0, 0], flat.Values.Concat(flat.Directions.Values));
        foreach (double unit in new[] { 1, 1e140, 1e-140 })
        {
            var line = Solvers.On(solver, Column(unit, 2 * unit, 6 * unit), points => Principal.Directions(points, 2));
            Assert.Equal(14, Assert.Single(line.Values) / unit / unit, 1e-12);
            Assert.Equal([1], line.Directions.Values);
            var wide = Table(Map(Solvers.WithSpectrum(40, 300, [5, 2]).Rows, value => value * unit));
            Assert.Equal(
                5,
                Solvers.On(solver, wide, points => Principal.Directions(points, 1)).Values[0] / unit / unit,
                1e-10
            );
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Weights_act_as_copies_and_threads_change_no_bit(string solver)
    {
        foreach (var (n, d) in Shapes)
        {
            double[][] rows = Blobs(n, d, 3, 2, 1);
            var weighted = Table(rows).WithWeights(rows.Select((_, i) => i % 3.0).ToArray());
            double[] direction = Solvers.On(solver, weighted, Principal.First, threads: 1);
            Assert.Equal(direction, Solvers.On(solver, weighted, Principal.First, threads: 3));
            var copies = Table([.. rows.SelectMany((row, i) => Enumerable.Repeat(row, i % 3))]);
            Assert.InRange(Naive.SquaredDistance(direction, Solvers.On(solver, copies, Principal.First)), 0, 1e-16);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void The_bound_on_the_leading_sum_holds_and_is_tight_on_small_sides(string solver)
    {
        double[] values = [50, 50, 50, 20, 8, 1, 1, 0.5];
        foreach (var (n, d) in Shapes.Append((1600, 1560)))
        {
            var data = Table(Solvers.WithSpectrum(n, d, values).Rows);

            // One Lanczos run sees a triple eigenvalue once: the bound must cover the two that it misses.
            double bound = Solvers.On(solver, data, points => ScatterBound.LeadingSum(points, 3));
            Assert.InRange(bound, 150, n > 1536 ? 180 : 150.00001);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void The_covariance_norm_is_the_same_from_rows_and_from_columns(string solver)
    {
        foreach (var (n, d) in Shapes)
            Assert.Equal(
                25.0 / 49,
                Solvers.On(solver, Table(Solvers.WithSpectrum(n, d, [4, 3]).Rows), Gram.SquaredNorm),
                1e-12
            );
    }
}
