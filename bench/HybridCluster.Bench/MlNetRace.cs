using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace HybridCluster.Bench;

/// <summary>
/// Each side seeds in its default way and makes 30 iterations of Lloyd's on all cores. Both costs are worked out here
/// from the labels.
/// </summary>
internal static class MlNetRace
{
    private const int Iterations = 30;

    public static void Run()
    {
        float[] values = Harness.Fashion();
        var data = Dataset.Dense(values, Harness.FashionColumns);
        var context = new MLContext(seed: 0);
        var view = context.Data.LoadFromEnumerable(
            values.Chunk(Harness.FashionColumns).Select(pixels => new Image { Features = pixels }).ToArray()
        );
        foreach (int k in new[] { 10, 256 })
        {
            var trainer = context.Clustering.Trainers.KMeans(
                new KMeansTrainer.Options
                {
                    NumberOfClusters = k,
                    MaximumNumberOfIterations = Iterations,
                    OptimizationTolerance = 1e-30f,
                    NumberOfThreads = Environment.ProcessorCount,
                }
            );
            ClusteringPredictionTransformer<KMeansModelParameters>? theirs = null;
            KMeansResult? ours = null;
            double[] seconds = Harness.Race(
                2,
                () => theirs = trainer.Fit(view),
                () => ours = KMeans.Fit(data, k, new() { Refinement = Refinement.Lloyd, MaxIterations = Iterations })
            );
            int[] labels = [.. theirs!.Transform(view).GetColumn<uint>("PredictedLabel").Select(label => (int)label)];
            double ratio = Scores.ClusterCosts(data, ours!.Labels).Sum() / Scores.ClusterCosts(data, labels).Sum();
            Console.WriteLine(
                $"fashion, k = {k}: ML.NET {seconds[0]:F2} s, ours {seconds[1]:F2} s, "
                    + $"{seconds[0] / seconds[1]:F1}x (target 10x), cost ratio {ratio:F4}"
            );
        }
    }

    private sealed class Image
    {
        [VectorType(Harness.FashionColumns)]
        public float[] Features { get; init; } = [];
    }
}
