using HybridCluster.Api;

namespace HybridCluster;

/// <summary>A tree cut at one k of a sweep. A score is NaN for one cluster, and over several ranks.</summary>
public sealed record TreeSweepPoint
{
    internal TreeSweepPoint(DivisiveResult cut, SweepScores scores)
    {
        Model = cut.Model;
        Cost = cut.Cost;
        Scores = scores;
    }

    /// <summary>The number of leaves.</summary>
    public int K => Model.K;

    /// <summary>The tree as it stood when it had that many.</summary>
    public TreeModel Model { get; }

    /// <inheritdoc cref="SweepPoint.Cost"/>
    public double Cost { get; }

    /// <inheritdoc cref="SweepPoint.Silhouette"/>
    public double Silhouette => Scores.Silhouette;

    /// <inheritdoc cref="SweepPoint.CalinskiHarabasz"/>
    public double CalinskiHarabasz => Scores.CalinskiHarabasz;

    /// <inheritdoc cref="SweepPoint.DaviesBouldin"/>
    public double DaviesBouldin => Scores.DaviesBouldin;

    internal SweepScores Scores { get; }
}
