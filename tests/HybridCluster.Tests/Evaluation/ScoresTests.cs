using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class ScoresTests
{
    // Rows with zeros, duplicates and one row of zeros; all values are exact as floats.
    private static readonly double[][] Values =
    [
        .. Enumerable
            .Range(0, 150)
            .Select(i =>
                Enumerable
                    .Range(0, 7)
                    .Select(c =>
                        i == 17 || (i * 7 + c * 3) % 5 < 2
                            ? 0
                            : (i * i * 31 + c * c * 17 + i * c * 13) % 23 / 4.0 + (i % 4 == c ? 9 : 0)
                    )
                    .ToArray()
            ),
    ];

    private static readonly int[] Found =
    [
        .. Enumerable.Range(0, 150).Select(i => 10 * (i % 4 + (i % 11 == 0 ? 1 : 0))),
    ];
    private static readonly int[] Truth = [.. Enumerable.Range(0, 150).Select(i => i % 4 % 3)];

    // From scikit-learn 1.2.1 and NumPy, in the order of All.
    private static readonly double[] Expected =
    [
        0.5386911031998322,
        0.64955827169867,
        0.9333333333333333,
        0.040063140063484104,
        0.029416675800095136,
        0.0059609282801399875,
        12.4934233009875,
        3.1857171172338,
        103.26043243902217,
        1624.9264705882354,
        2144.6474358974356,
        2111.02027027027,
        1971.953125,
        165.734375,
    ];

    [Fact]
    public void EveryStorageGivesScikitLearnsValues()
    {
        foreach (
            var data in new[]
            {
                Table(Values),
                Singles(Values),
                Sparse(Values),
                Sparse(Values, keepZeros: true, reversed: true),
            }
        )
            AssertClose(Expected, All(data, Truth, Found));
    }

    [Fact]
    public void WeightsAreCopiesAndMinusOneIsLeftOut()
    {
        int[] labels = [.. Found.Select((label, i) => i % 7 == 3 ? -1 : label)];
        int[] copies =
        [
            .. Enumerable.Range(0, 150).Where(i => labels[i] != -1).SelectMany(i => Enumerable.Repeat(i, i % 3)),
        ];
        double[] weights = [.. Enumerable.Range(0, 150).Select(i => i == 17 ? 0.0 : i % 3)];
        AssertClose(
            All(
                Table([.. copies.Select(i => Values[i])]),
                [.. copies.Select(i => Truth[i])],
                [.. copies.Select(i => Found[i])]
            ),
            All(Table(Values).WithWeights(weights), Truth, labels)
        );
    }

    [Fact]
    public void AnOffsetCostsTheSilhouetteNoDigits()
    {
        double[][] far = Map(Values, value => value + 1e12);
        Assert.Equal(Expected[3], Scores.Silhouette(Table(far), Found), 1e-13);
        Assert.Equal(Expected[3], Scores.Silhouette(Sparse(far), Found), 1e-13);
    }

    [Fact]
    public void TheSilhouetteRepeatsOnAnyThreadsAndIsSampledOnlyOnRequest()
    {
        var data = Table(Blobs(2000, 5, 4, 3, seed: 1));
        int[] labels = [.. Enumerable.Range(0, 2000).Select(i => i % 4)];
        double whole = Scores.Silhouette(data, labels, new() { Threads = 1 });
        double sampled = Scores.Silhouette(data, labels, new() { SampleSize = 400 });
        Assert.Equal(whole, Scores.Silhouette(data, labels, new() { Threads = 3, SampleSize = 2000 }));
        Assert.NotEqual(whole, sampled);
        Assert.Equal(whole, sampled, 0.03);
    }

    [Fact]
    public void TrivialLabellingsFollowScikitLearn()
    {
        Assert.Equal(1, Scores.AdjustedRand([0, 0, 0], [5, 5, 5]));
        Assert.Equal(1, Scores.AdjustedRand([0, 1, 2], [2, 0, 1]));
        Assert.Equal(0, Scores.AdjustedRand([0, 0, 0], [0, 1, 2]));
        Assert.Equal(-0.5, Scores.AdjustedRand([0, 0, 1, 1], [0, 1, 0, 1]));
        Assert.Equal(1, Scores.NormalizedMutualInformation([0, 0], [1, 1]));
        Assert.Equal(0, Scores.NormalizedMutualInformation([0, 0], [0, 1]));
        Assert.Equal(0, Scores.NormalizedMutualInformation(Found, new int[150]));
    }

    [Fact]
    public void WhatHasNoScoreIsRefused()
    {
        var data = Column(0, 1, 5);
        Assert.Contains(
            "2 labels for 3 rows",
            Assert.Throws<InvalidInputException>(() => Scores.ClusterCosts(data, [0, 1])).Message
        );
        Assert.Throws<InvalidInputException>(() => Scores.ClusterCosts(data, [-1, -1, -1]));
        Assert.Throws<InvalidInputException>(() => Scores.Silhouette(data, [0, 0, -1]));
        Assert.Throws<InvalidInputException>(() =>
            Scores.Silhouette(data, [0, 0, 1], new() { Metric = Metric.KullbackLeibler })
        );
        Assert.Throws<InvalidInputException>(() => Scores.CalinskiHarabasz(data, [0, 1, 2]));
        Assert.Throws<InvalidInputException>(() => Scores.DaviesBouldin(data, [0, 0, 0]));
        Assert.Throws<InvalidInputException>(() => Scores.Purity([0, 1], [0, 1], [1, double.NaN]));
    }

    private static double[] All(Dataset data, int[] truth, int[] labels) =>
        [
            Scores.AdjustedRand(truth, labels, data.Weights.Span),
            Scores.NormalizedMutualInformation(truth, labels, data.Weights.Span),
            Scores.Purity(truth, labels, data.Weights.Span),
            .. new[] { Metric.Euclidean, Metric.Manhattan, Metric.Cosine }.Select(metric =>
                Scores.Silhouette(data, labels, new() { Metric = metric })
            ),
            Scores.CalinskiHarabasz(data, labels),
            Scores.DaviesBouldin(data, labels),
            Scores.Cohesion(data, labels),
            .. Scores.ClusterCosts(data, labels),
        ];

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-12 * Math.Abs(a));
}
