using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

internal static unsafe class ScoreExports
{
    [UnmanagedCallersOnly(EntryPoint = "hc_score_agreement")]
    public static int Agreement(int score, int* truth, int* labels, long rows, double* value) =>
        Guard(() =>
        {
            ReadOnlySpan<int> classes = Input(truth, rows);
            ReadOnlySpan<int> clusters = Input(labels, rows);
            *NotNull(value) = score switch
            {
                0 => Scores.AdjustedRand(classes, clusters),
                1 => Scores.NormalizedMutualInformation(classes, clusters),
                2 => Scores.Purity(classes, clusters),
                _ => throw Invalid($"score is {score}, but it must be one of HC_AGREEMENT_*."),
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_score_shape")]
    public static int Shape(
        int score,
        nint data,
        int* labels,
        long rows,
        int metric,
        int scaling,
        int threads,
        nint cancellation,
        double* value
    ) =>
        Guard(() =>
        {
            var judged = Handles.Get<Dataset>(data);
            var clusters = Input(labels, rows);
            var stop = Cancellation.Token(cancellation);
            var options = new ScoreOptions
            {
                Metric = BregmanCallbacks.MetricOf(metric, null, null, judged.Columns),
                Scaling = (Scaling)scaling,
                Threads = threads,
            };
            *NotNull(value) = score switch
            {
                0 => Scores.Silhouette(judged, clusters, options, stop),
                1 => Scores.CalinskiHarabasz(judged, clusters, options, stop),
                2 => Scores.DaviesBouldin(judged, clusters, options, stop),
                3 => Scores.Cohesion(judged, clusters, options, stop),
                _ => throw Invalid($"score is {score}, but it must be one of HC_SHAPE_*."),
            };
        });
}
