using System.Runtime.CompilerServices;
using HybridCluster.ML;
using Microsoft.ML;
using Microsoft.ML.Runtime;

[assembly: IgnoresAccessChecksTo("Microsoft.ML.Core")]
[assembly: LoadableClass(
    typeof(HybridKMeansTransformer),
    typeof(PipelineFile),
    null,
    typeof(SignatureLoadModel),
    "HybridCluster k-means",
    PipelineFile.Loader
)]

namespace HybridCluster.ML;

/// <summary>
/// The transformer's entry in a saved pipeline: the feature column's name, and then the model file. This is the only
/// code that uses internal types of ML.NET; see SavingApi.targets.
/// </summary>
internal static class PipelineFile
{
    public const string Loader = "HybridClusterKMeans";

    // The assembly is named without its version, so that any release of the package may load the entry.
    private static VersionInfo Version =>
        new(
            modelSignature: "HYBRIDKM",
            verWrittenCur: 1,
            verReadableCur: 1,
            verWeCanReadBack: 1,
            loaderAssemblyName: "HybridCluster.ML",
            loaderSignature: Loader
        );

    public static void Save(HybridKMeansTransformer transformer, ModelSaveContext context)
    {
        if (transformer.Model.Metric.Name == "bregman")
        {
            throw new InvalidInputException(
                "A pipeline cannot hold the code of a Bregman divergence, so it could not be loaded again. "
                    + "Save the transformer's Model instead."
            );
        }
        context.SetVersionInfo(Version);
        context.Writer.Write(transformer.FeatureColumnName);
        context.Writer.Flush();
        transformer.Model.Save(context.Writer.BaseStream);
    }

    /// <summary>ML.NET finds this by its name and parameters.</summary>
    internal static HybridKMeansTransformer Create(IHostEnvironment environment, ModelLoadContext context)
    {
        context.CheckAtModel(Version);
        string features = context.Reader.ReadString();
        return new((KMeansModel)ClusterModel.Load(context.Reader.BaseStream), features, []);
    }
}
