using HybridCluster.Api;
using HybridCluster.Evaluation;
using HybridCluster.Execution;

namespace HybridCluster;

/// <summary>
/// Measures of any clustering. Labels are any integers, and -1 leaves a row out. A weight of n counts as n copies of
/// a row. Where scikit-learn has the same score, the two agree.
/// </summary>
public static class Scores
{
    /// <summary>The adjusted Rand index: 1 if two labellings agree, about 0 if they are unrelated.</summary>
    /// <param name="truth">Each row's class.</param>
    /// <param name="labels">Each row's cluster.</param>
    /// <param name="weights">How many copies each row stands for; empty for one each.</param>
    /// <exception cref="InvalidInputException">The lengths differ, or no row is left.</exception>
    public static double AdjustedRand(
        ReadOnlySpan<int> truth,
        ReadOnlySpan<int> labels,
        ReadOnlySpan<double> weights = default
    ) => new Contingency(truth, labels, weights).AdjustedRand();

    /// <summary>
    /// The mutual information of two labellings over the arithmetic mean of their entropies, from 0 to 1.
    /// </summary>
    /// <inheritdoc cref="AdjustedRand"/>
    public static double NormalizedMutualInformation(
        ReadOnlySpan<int> truth,
        ReadOnlySpan<int> labels,
        ReadOnlySpan<double> weights = default
    ) => new Contingency(truth, labels, weights).NormalizedMutualInformation();

    /// <summary>The share of the rows that belong to their cluster's largest class.</summary>
    /// <inheritdoc cref="AdjustedRand"/>
    public static double Purity(
        ReadOnlySpan<int> truth,
        ReadOnlySpan<int> labels,
        ReadOnlySpan<double> weights = default
    ) => new Contingency(truth, labels, weights).Purity();

    /// <summary>
    /// Each cluster's sum of weight times distance to its best centre, in ascending order of the labels that occur.
    /// </summary>
    /// <param name="data">The rows.</param>
    /// <param name="labels">Each row's cluster.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data, the labels or an option cannot be used.</exception>
    public static double[] ClusterCosts(
        Dataset data,
        ReadOnlySpan<int> labels,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var context = Open(data, labels, options ?? new(), out var labeling, cancellation);
        return CenterScores.ClusterCosts(context.Problem, labeling.Codes, labeling.Count);
    }

    /// <summary>
    /// The sum over the rows of weight times the cosine with their cluster's direction. The options' metric is not
    /// used.
    /// </summary>
    /// <inheritdoc cref="ClusterCosts"/>
    public static double Cohesion(
        Dataset data,
        ReadOnlySpan<int> labels,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var context = Open(data, labels, Under(Metric.Cosine, options), out var labeling, cancellation);
        return CenterScores.Cohesion(context.Problem, labeling.Codes, labeling.Count);
    }

    /// <summary>
    /// The mean of (b - a) / max(a, b), where a is a row's mean distance to the others of its cluster and b that to the
    /// nearest other cluster; from -1 to 1, and higher is better. The metric may be Euclidean (here not squared),
    /// Manhattan or cosine. The time grows with the square of the rows, but the memory only with the rows.
    /// </summary>
    /// <inheritdoc cref="ClusterCosts"/>
    public static double Silhouette(
        Dataset data,
        ReadOnlySpan<int> labels,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        if (options.SampleSize < 2)
            throw new InvalidInputException($"The sample size is {options.SampleSize}, but it must be 2 or more.");
        using var context = Open(data, labels, options, out var labeling, cancellation);
        double score = Silhouettes.Mean(
            context.Problem,
            labeling.Codes,
            labeling.Count,
            options.SampleSize,
            new Rng((ulong)options.Seed)
        );
        return Defined(
            score,
            options.SampleSize is null
                ? "The silhouette needs at least 2 clusters with weight."
                : "The silhouette needs at least 2 clusters with weight in its sample."
        );
    }

    /// <summary>
    /// The scatter between the clusters over k - 1, divided by that within them over n - k. Higher is better. It is
    /// always Euclidean.
    /// </summary>
    /// <inheritdoc cref="ClusterCosts"/>
    public static double CalinskiHarabasz(
        Dataset data,
        ReadOnlySpan<int> labels,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var context = Open(data, labels, Under(Metric.Euclidean, options), out var labeling, cancellation);
        return Defined(
            CenterScores.CalinskiHarabasz(context.Problem, labeling.Codes, labeling.Count),
            "The Calinski-Harabasz index needs at least 2 clusters with weight, "
                + "and more rows (or total weight) than clusters."
        );
    }

    /// <summary>
    /// The mean over the clusters of the worst ratio of two clusters' spreads to the distance of their means. Lower is
    /// better. It is always Euclidean.
    /// </summary>
    /// <inheritdoc cref="ClusterCosts"/>
    public static double DaviesBouldin(
        Dataset data,
        ReadOnlySpan<int> labels,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var context = Open(data, labels, Under(Metric.Euclidean, options), out var labeling, cancellation);
        return Defined(
            CenterScores.DaviesBouldin(context.Problem, labeling.Codes, labeling.Count),
            "The Davies-Bouldin index needs at least 2 clusters with weight."
        );
    }

    // For the scores that are defined for one metric only.
    private static ScoreOptions Under(Metric metric, ScoreOptions? options) =>
        (options ?? new()) with
        {
            Metric = metric,
        };

    private static CallContext Open(
        Dataset data,
        ReadOnlySpan<int> labels,
        ScoreOptions options,
        out Labeling labeling,
        CancellationToken cancellation
    ) =>
        LabeledData.Open(
            data,
            labels,
            options.Metric,
            options.Scaling,
            new(options.Threads, null, null, cancellation),
            out labeling
        );

    private static double Defined(double score, string need) =>
        double.IsNaN(score) ? throw new InvalidInputException(need) : score;
}
