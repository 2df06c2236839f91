using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class WarmStartTests
{
    private static readonly Dataset Data = Table(Blobs(60, 2, 3, 5, 1));

    [Fact]
    public void Another_Mahalanobis_matrix_is_refused()
    {
        var other = new KMeansOptions { Metric = Metric.MahalanobisWith([1, 0, 0, 9]) };
        foreach (var metric in new[] { Metric.Mahalanobis, Metric.MahalanobisWith([4, 0, 0, 1]) })
        {
            var model = KMeans.Fit(Data, 3, new() { Metric = metric }).Model;
            var refusal = Assert.Throws<InvalidInputException>(() =>
                KMeans.Fit(Data, 3, other with { WarmStart = model })
            );
            Assert.Contains("another Mahalanobis matrix", refusal.Message);
            Assert.Throws<InvalidInputException>(() => KMeans.Split(Data, model, null, other));
        }
    }

    [Fact]
    public void The_same_matrix_or_none_keeps_that_of_the_model()
    {
        var first = KMeans.Fit(Data, 3, new() { Metric = Metric.MahalanobisWith([4, 0, 0, 1]) });
        foreach (var metric in new[] { Metric.Euclidean, Metric.Mahalanobis, Metric.MahalanobisWith([4, 0, 0, 1]) })
            Assert.Equal(first.Cost, KMeans.Fit(Data, 3, new() { Metric = metric, WarmStart = first.Model }).Cost);
    }

    [Fact]
    public void Another_Bregman_function_is_set_aside_with_a_notice()
    {
        var options = new KMeansOptions { Metric = Metric.Bregman(new Square(1)), Refinement = Refinement.Lloyd };
        var first = KMeans.Fit(Data, 3, options);
        options = options with { WarmStart = first.Model };
        Assert.Empty(KMeans.Fit(Data, 3, options with { Metric = Metric.Bregman(new Square(1)) }).Notices);
        var second = KMeans.Fit(Data, 3, options with { Metric = Metric.Bregman(new Square(2)) });
        Assert.Equal(first.Cost, second.Cost);
        Assert.Contains("Bregman function of the model", Assert.Single(second.Notices));
    }

    private sealed record Square(double Factor) : IBregmanGenerator
    {
        public double Value(ReadOnlySpan<double> point) => Factor * (point[0] * point[0] + point[1] * point[1]);

        public void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            gradient[0] = 2 * Factor * point[0];
            gradient[1] = 2 * Factor * point[1];
        }
    }
}
