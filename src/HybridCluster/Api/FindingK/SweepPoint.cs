using HybridCluster.Api;

namespace HybridCluster;

/// <summary>
/// The fit for one k of a sweep. A score is NaN for one cluster, for a metric that it does not suit, and over several
/// ranks.
/// </summary>
public sealed record SweepPoint
{
    internal SweepPoint(int k, KMeansResult fit, SweepScores scores)
    {
        K = k;
        Model = fit.Model;
        Cost = fit.Cost;
        Scores = scores;
    }

    /// <summary>The k that was asked for. The model has fewer clusters if the data have fewer distinct rows.</summary>
    public int K { get; }

    /// <summary>The model that a fit with this k and the same options gives.</summary>
    public KMeansModel Model { get; }

    /// <summary>Its cost, as in <see cref="ClusteringResult.Cost"/>.</summary>
    public double Cost { get; }

    /// <summary>
    /// The mean silhouette, from -1 to 1. Higher is better. It suits the Euclidean, Manhattan and cosine metrics,
    /// and is taken of a sample beyond 10000 rows (2000 if they hold more than 100 values each).
    /// </summary>
    public double Silhouette => Scores.Silhouette;

    /// <summary>
    /// Calinski and Harabasz's ratio of the variance between clusters to that within them, for the Euclidean metric.
    /// Higher is better.
    /// </summary>
    public double CalinskiHarabasz => Scores.CalinskiHarabasz;

    /// <summary>Davies and Bouldin's index, for the Euclidean metric. Lower is better.</summary>
    public double DaviesBouldin => Scores.DaviesBouldin;

    internal SweepScores Scores { get; }
}
