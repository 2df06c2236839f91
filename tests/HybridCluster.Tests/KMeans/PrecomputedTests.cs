using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class PrecomputedTests
{
    private static readonly KMeansOptions Precomputed = new() { Metric = Metric.Precomputed };
    private static readonly double[] Places = [0, 1, 2, 10, 11, 12];

    [Fact]
    public void The_middle_rows_are_the_medoids_and_a_saved_model_predicts_from_distances()
    {
        var fit = KMeans.Fit(Table(Between(Places)), 2, Precomputed);
        Assert.Equal([1, 4], fit.MedoidRows!.Order());
        Assert.Equal(4, fit.Cost);

        using var file = new MemoryStream();
        fit.Model.Save(file);
        Assert.Equal(2, BitConverter.ToInt32(file.ToArray(), 8));
        file.Position = 0;
        var model = (KMeansModel)ClusterModel.Load(file);
        var nine = Table([.. Places.Select(place => Math.Abs(place - 9))]);
        Assert.Equal([fit.Labels[4]], model.Predict(nine));
        Assert.Equal([2, 8], model.Nearest(nine, 2).Distances);
        Assert.Equal(fit.MedoidRows, KMeans.Fit(Table(Between(Places)), 2, new() { WarmStart = model }).MedoidRows);
    }

    [Fact]
    public void Medoid_rows_count_repeated_rows()
    {
        var options = new KMeansOptions
        {
            Refinement = Refinement.Medoids,
            Tuning = new() { JoinRows = true },
        };
        Assert.Equal([0, 4], KMeans.Fit(Column(0, 0, 0, 8, 9, 9, 10), 2, options).MedoidRows!.Order());
    }

    [Fact]
    public void A_matrix_gives_what_its_coordinates_give()
    {
        double[] places = [.. Blobs(400, 1, 6, 30, 1).Select(row => row[0])];
        var options = new KMeansOptions { Metric = Metric.Manhattan, Refinement = Refinement.Medoids };
        var expected = KMeans.Fit(Column(places), 6, options);
        var matrix = Table(Between(places));
        Assert.Equal(expected.Cost, KMeans.Fit(matrix, 6, Precomputed).Cost, 1e-9);
        Assert.Equal(
            Scores.Silhouette(Column(places), expected.Labels),
            Scores.Silhouette(matrix, expected.Labels, new() { Metric = Metric.Precomputed }),
            1e-12
        );
    }

    [Fact]
    public void Size_limits_and_outliers_apply()
    {
        var matrix = Table(Between([0, 1, 2, 3, 4, 20, 21, 1000]));
        var balanced = KMeans.Fit(matrix, 2, Precomputed with { Balanced = true });
        Assert.Equal([4, 5, 6, 7], Enumerable.Range(0, 8).Where(row => balanced.Labels[row] == balanced.Labels[7]));
        Assert.Equal(4 + 997, balanced.Cost);

        var trimmed = KMeans.Fit(matrix, 2, Precomputed with { OutlierShare = 0.13 });
        Assert.Equal((-1, 7.0), (trimmed.Labels[7], trimmed.Cost));
        Assert.Contains(2, trimmed.MedoidRows!);
    }

    [Theory]
    [InlineData(1, 2, -1, "negative")]
    [InlineData(3, 3, 0.5, "diagonal")]
    public void A_bad_entry_is_refused_with_its_place(int row, int column, double value, string words)
    {
        double[][] matrix = Between(Places);
        matrix[row][column] = value;
        var refusal = Assert.Throws<InvalidInputException>(() => KMeans.Fit(Table(matrix), 2, Precomputed));
        Assert.Equal((row, column), (refusal.Row, refusal.Column));
        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void What_needs_coordinates_or_another_shape_is_refused()
    {
        var matrix = Table(Between(Places));
        Refused("5 rows of 6 columns", () => KMeans.Fit(Table(Between(Places)[..5]), 2, Precomputed));
        Refused("dense", () => KMeans.Fit(Sparse(Between(Places)), 2, Precomputed));
        Refused("lloyd method", () => KMeans.Fit(matrix, 2, Precomputed with { Refinement = Refinement.Lloyd }));
        Refused("pca-part", () => KMeans.Fit(matrix, 2, Precomputed with { Seeding = Seeding.PcaPart }));
        Refused("scaling", () => KMeans.Fit(matrix, 2, Precomputed with { Scaling = Scaling.ZScore }));
        Refused("Give k", () => KMeans.Fit(matrix, Precomputed));
    }

    private static double[][] Between(double[] places) =>
        [.. places.Select(from => places.Select(to => Math.Abs(from - to)).ToArray())];

    private static void Refused(string words, Func<object> call) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(call).Message, StringComparison.Ordinal);
}
