using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>The calls that stand where ML.NET's own k-means has its.</summary>
public static class HybridKMeansExtensions
{
    /// <summary>A trainer to use in place of <c>Trainers.KMeans</c>, with the same input and output columns.</summary>
    /// <param name="catalog">The context's <c>Clustering.Trainers</c>.</param>
    /// <param name="featureColumnName">A vector of <see cref="float"/> of known size, dense or sparse.</param>
    /// <param name="exampleWeightColumnName">A column of <see cref="float"/>; null if every row counts once.</param>
    /// <param name="numberOfClusters">Null to have it found.</param>
    /// <param name="options">Null for the defaults. The seed is this one's, not the context's.</param>
    public static HybridKMeansTrainer HybridKMeans(
        this ClusteringCatalog.ClusteringTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int? numberOfClusters = null,
        KMeansOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrEmpty(featureColumnName);
        return new(catalog.KMeans(featureColumnName, exampleWeightColumnName), numberOfClusters, options);
    }

    /// <summary>The centres, rounded to <see cref="float"/>, as ML.NET's own model gives them.</summary>
    /// <param name="model">The transformer's model.</param>
    /// <param name="centroids">Receives a new array.</param>
    /// <param name="k">The number of clusters.</param>
    public static void GetClusterCentroids(this KMeansModel model, [NotNull] ref VBuffer<float>[]? centroids, out int k)
    {
        ArgumentNullException.ThrowIfNull(model);
        k = model.K;
        centroids = new VBuffer<float>[k];
        for (int cluster = 0; cluster < k; cluster++)
            centroids[cluster] = new(model.Columns, Array.ConvertAll(model.Center(cluster).ToArray(), x => (float)x));
    }
}
