using HybridCluster.Data;

namespace HybridCluster.Distances;

/// <summary>All that a model must remember of how its data were measured.</summary>
/// <param name="Metric">The metric as the caller named it.</param>
/// <param name="Distance">The metric as it was bound to the training rows.</param>
/// <param name="Scaler">The scaling as it was fitted to them.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="ColumnNames">Their names, if they had any.</param>
internal sealed record Preprocessing(
    Metric Metric,
    Distance Distance,
    Scaler Scaler,
    int Columns,
    IReadOnlyList<string>? ColumnNames
)
{
    /// <summary>The mean of each column of the training rows, unscaled and unweighted; null if not known.</summary>
    public double[]? TrainingMeans { get; init; }
}
