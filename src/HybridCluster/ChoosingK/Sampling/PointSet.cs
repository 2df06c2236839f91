using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>Weighted points in a Euclidean space of few dimensions, ready for k-means.</summary>
internal sealed class PointSet : IDisposable
{
    /// <param name="points">The points, of a size of about 1.</param>
    /// <param name="weights">Their weights; null for 1 each.</param>
    /// <param name="parent">Lends its threads and tuning.</param>
    public PointSet(Centers points, double[]? weights, Problem parent)
    {
        Points = points;
        Weights = weights ?? [.. Enumerable.Repeat(1.0, points.Count)];
        bool isWeighted = Weights.AsSpan().ContainsAnyExcept(1.0);
        Problem = new(
            Rows.CopyOf(points.Values, points.Columns, isWeighted ? Weights : default),
            Metric.Euclidean.Distance!,
            parent.Workers,
            new Ranks(null, points.Count),
            DenseKernels.LargestMagnitude(points.Values),
            parent.Tuning
        );
    }

    public Centers Points { get; }

    public double[] Weights { get; }

    public Problem Problem { get; }

    public void Dispose() => Problem.Cache.Dispose();
}
