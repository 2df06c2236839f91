using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class SyntheticTests
{
    [Fact]
    public void Intermixed_clusters_have_the_papers_sizes_spreads_and_noise()
    {
        var noisy = Synthetic.Intermix(9, 0.5, noise: 0.2, seed: 3);
        double[][] rows = RowsOf(noisy.Data);
        Assert.Equal((1800, 15, 300), (rows.Length, noisy.Data.Columns, noisy.Labels.Count(label => label < 0)));
        Assert.Equal(RowsOf(Synthetic.Intermix(9, 0.5, seed: 3).Data), rows[..1500]);
        Assert.NotEqual(RowsOf(Synthetic.Intermix(9, 0.5, seed: 4).Data)[0], rows[0]);
        for (int j = 0; j < 9; j++)
        {
            double[][] cluster = [.. rows.Where((_, i) => noisy.Labels[i] == j)];
            double[] mean = Naive.Mean(cluster);
            Assert.InRange(cluster.Length, 60, 1020);
            Assert.InRange(mean.Max(Math.Abs), 0.3, 0.54);
            Assert.InRange(Math.Sqrt(cluster.Average(row => Naive.SquaredDistance(row, mean)) / 15), 0.06, 0.09);
        }
        for (int c = 0; c < 15; c++)
            Assert.All(rows[1500..], row =>
                Assert.InRange(row[c], rows[..1500].Min(other => other[c]), rows[..1500].Max(other => other[c]))
            );
        Assert.All(Synthetic.Intermix(25, 0.5).Labels.CountBy(label => label), size => Assert.Equal(60, size.Value));
    }

    [Fact]
    public void An_ellipsoid_is_filled_evenly()
    {
        var sample = Synthetic.Ellipsoid(40000, [0.5, 2, 1]);
        double[][] rows = RowsOf(sample.Data);
        double[] radii =
        [
            .. rows.Select(row => Math.Sqrt(4 * row[0] * row[0] + row[1] * row[1] / 4 + row[2] * row[2])),
        ];
        Assert.InRange(radii.Max(), 0.999, 1);
        Assert.Equal(0.125, radii.Count(radius => radius < 0.5) / 40000.0, 0.006);
        Assert.Equal(rows.Select(row => row[1] > 0 ? 1 : 0), sample.Labels);
    }

    [Fact]
    public void A_noisy_pair_differs_in_its_first_column_alone()
    {
        var pair = Synthetic.NoisyPair(4000, 2);
        double[][] rows = RowsOf(pair.Data);
        Assert.Equal([-5, 0, 0, 5, 0, 0], Naive.Mean(rows[..2000]).Concat(Naive.Mean(rows[2000..])), (a, b) =>
            Math.Abs(a - b) < 0.08
        );
        Assert.Equal(1, rows.Average(row => row[2] * row[2]), 0.08);
        Assert.Equal(rows.Select(row => row[0] > 0 ? 1 : 0), pair.Labels);
    }

    [Fact]
    public void Arguments_out_of_range_are_refused()
    {
        static void Refused(string what, Func<SyntheticData> generate) =>
            Assert.Contains(what, Assert.Throws<InvalidInputException>(generate).Message, StringComparison.Ordinal);
        Refused("least cluster size is 61", () => Synthetic.Intermix(25, 0.5, minSize: 61));
        Refused("spread is NaN", () => Synthetic.Intermix(5, double.NaN));
        Refused("number of values", () => Synthetic.Intermix(5, 1, noise: 1e9));
        Refused("number of columns is 0", () => Synthetic.Ellipsoid(5, []));
        Refused("semi-axis of column 1", () => Synthetic.Ellipsoid(5, [1, 0]));
        Refused("number of values", () => Synthetic.NoisyPair(2, int.MaxValue));
    }
}
