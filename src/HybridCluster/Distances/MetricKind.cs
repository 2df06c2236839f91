namespace HybridCluster.Distances;

/// <summary>
/// The declaration of each <see cref="Metric"/>. Its code and its limits are its <see cref="Distance"/>.
/// </summary>
internal sealed class MetricKind : NamedChoice
{
    /// <summary>A metric that needs nothing from the caller. A null distance is fitted to the data.</summary>
    private MetricKind(int number, string name, string help, Distance? distance)
        : base(number, name, help) => Metric = new(this, distance);

    private MetricKind(int number, string name)
        : base(number, name, null) { }

    /// <summary>A divergence of the caller's own, which the tool cannot offer.</summary>
    public static MetricKind Bregman { get; } = new(6, "bregman");

    public static ChoiceTable<MetricKind> Table { get; } =
        new(
            "metric",
            "metrics",
            [
                new(0, "euclidean", "Squared distance; centres are means (default).", new Euclidean()),
                new(1, "cosine", "1 - cosine, for text and embeddings.", new Cosine()),
                new(2, "manhattan", "Sum of absolute differences; centres are medians.", new Manhattan()),
                new(
                    3,
                    "kl",
                    "Kullback-Leibler divergence, for counts; add --scale l1 to compare their shares.",
                    new KullbackLeibler()
                ),
                new(4, "itakura-saito", "For spectra and other values above 0.", new ItakuraSaito()),
                new(5, "mahalanobis", "Squared distance after whitening by the data's covariance.", null),
                Bregman,
                new(
                    7,
                    "precomputed",
                    "The data are a square matrix of distances, used as given; centres are medoids.",
                    new Precomputed()
                ),
            ]
        );

    /// <summary>The metric that the name alone stands for; null for <see cref="Bregman"/>.</summary>
    public Metric? Metric { get; }
}
