namespace HybridCluster;

/// <summary>The fit for one k of a sweep. A score that is not defined, as for one cluster, is NaN.</summary>
public sealed record SweepPoint
{
    internal SweepPoint(int k, KMeansModel model) => (K, Model) = (k, model);

    /// <summary>The k that was asked for. The model has fewer clusters if the data have fewer distinct rows.</summary>
    public int K { get; }

    /// <summary>The model that a fit with this k and the same options gives.</summary>
    public KMeansModel Model { get; }

    /// <summary>Its cost, as in <see cref="ClusteringResult.Cost"/>.</summary>
    public double Cost { get; internal init; }

    /// <summary>The mean silhouette, from -1 to 1. Higher is better.</summary>
    public double Silhouette { get; internal init; }

    /// <summary>Calinski and Harabasz's ratio of the variance between clusters to that within them. Higher is better.</summary>
    public double CalinskiHarabasz { get; internal init; }

    /// <summary>Davies and Bouldin's index. Lower is better.</summary>
    public double DaviesBouldin { get; internal init; }
}
