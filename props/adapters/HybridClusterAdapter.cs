// This library for hybridcluster-verify. An argument may name the refinement: lloyd or hartigan.
#:project ../../src/HybridCluster/HybridCluster.csproj
#:property PublishAot=false

using System.Text.Json;
using HybridCluster;

var refinement = Enum.Parse<Refinement>(args.FirstOrDefault("lloyd"), ignoreCase: true);
while (Console.ReadLine() is { } line)
{
    var request = JsonElement.Parse(line);
    double[][] rows = request.GetProperty("rows").Deserialize<double[][]>()!;
    double[][] start = request.GetProperty("centers").Deserialize<double[][]>()!;
    var options = new KMeansOptions
    {
        Refinement = refinement,
        InitialCenters = Dataset.Dense(start),
        MaxIterations = request.GetProperty("max_iterations").GetInt32(),
    };
    var fit = KMeans.Fit(Dataset.Dense(rows), start.Length, options);
    var centers = fit.Model.Centers.ToArray().Chunk(fit.Model.Columns);
    Console.WriteLine(
        JsonSerializer.Serialize(
            new
            {
                labels = fit.Labels,
                centers,
                cost = fit.Cost,
            }
        )
    );
}
