// ML.NET for hybridcluster-verify --precision float. It takes no starting centres, so only their number is used.
#:package Microsoft.ML
#:property PublishAot=false

using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

while (Console.ReadLine() is { } line)
{
    var request = JsonElement.Parse(line);
    float[][] rows = request.GetProperty("rows").Deserialize<float[][]>()!;
    var context = new MLContext(seed: 0);
    var schema = SchemaDefinition.Create(typeof(Row));
    schema[0].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows[0].Length);
    var data = context.Data.LoadFromEnumerable(rows.Select(row => new Row(row)), schema);
    var options = new KMeansTrainer.Options
    {
        NumberOfClusters = request.GetProperty("centers").GetArrayLength(),
        MaximumNumberOfIterations = request.GetProperty("max_iterations").GetInt32(),
        InitializationAlgorithm = KMeansTrainer.InitializationAlgorithm.KMeansPlusPlus,
        OptimizationTolerance = float.Epsilon, // 0 is refused
        NumberOfThreads = 1,
    };
    try
    {
        var model = context.Clustering.Trainers.KMeans(options).Fit(data);
        VBuffer<float>[] centroids = [];
        model.Model.GetClusterCentroids(ref centroids, out _);
        var scored = model.Transform(data);
        var labels = scored.GetColumn<uint>("PredictedLabel").Select(label => (int)label - 1);
        var centers = centroids.Select(centroid => centroid.DenseValues());
        float cost = scored.GetColumn<float[]>("Score").Sum(distances => distances.Min());
        Console.WriteLine(
            JsonSerializer.Serialize(
                new
                {
                    labels,
                    centers,
                    cost,
                }
            )
        );
    }
    catch (Exception error) when (error is InvalidOperationException or ArgumentException)
    {
        Console.WriteLine(JsonSerializer.Serialize(new { error = error.Message }));
    }
}

internal sealed record Row(float[] Features);
