using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Evaluation;
using HybridCluster.Execution;

namespace HybridCluster.Api;

/// <summary>The scores of one fit of a sweep. Those that do not apply are NaN.</summary>
internal sealed record SweepScores(double Silhouette, double CalinskiHarabasz, double DaviesBouldin)
{
    // The silhouette meets every row with every other.
    private const int MostSilhouetteRows = 10000;
    private const int MostWideSilhouetteRows = 2000;
    private const int Wide = 100;

    public static void CheckRange(int fromK, int toK)
    {
        if (fromK > toK)
            throw new InvalidInputException(
                $"The sweep is from k = {fromK} to {toK}, which is empty. Give the smaller number first."
            );
    }

    public static SweepScores Of(ClusteringResult fit, Problem problem, Rng rng)
    {
        int k = fit.Model.K;
        bool isLocal = !problem.Ranks.IsDistributed;
        bool isEuclidean = isLocal && problem.Distance is Euclidean;
        bool hasSilhouette = isLocal && problem.Distance.MeasuresPairs;
        int sample = problem.Rows.MeanLength > Wide ? MostWideSilhouetteRows : MostSilhouetteRows;
        return new(
            hasSilhouette ? Silhouettes.Mean(problem, fit.Labels, k, sample, rng) : double.NaN,
            isEuclidean ? CenterScores.CalinskiHarabasz(problem, fit.Labels, k) : double.NaN,
            isEuclidean ? CenterScores.DaviesBouldin(problem, fit.Labels, k) : double.NaN
        );
    }
}
