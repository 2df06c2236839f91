using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Divisive;

namespace HybridCluster.Storage;

/// <summary>All that a file holds of a model.</summary>
/// <param name="Preprocessing">Its metric, scaling and columns.</param>
/// <param name="Centers">Its centres, after scaling.</param>
internal sealed record StoredModel(Preprocessing Preprocessing, Centers Centers)
{
    /// <summary>Null for a flat model.</summary>
    public TreeNodes? Tree { get; init; }

    /// <summary>Of a flat model.</summary>
    public double OutlierDistance { get; init; } = double.PositiveInfinity;
}
