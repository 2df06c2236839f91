using HybridCluster.Execution;
using HybridCluster.Storage;

namespace HybridCluster;

public abstract partial class ClusterModel
{
    /// <summary>
    /// Reads a model that <see cref="Save(Stream)"/> wrote, and leaves the stream open just after it. It predicts
    /// exactly as the saved one did.
    /// </summary>
    /// <param name="stream">The bytes. It need not be seekable.</param>
    /// <param name="generator">
    /// For a model with <see cref="Metric.Bregman"/>, its function: a file cannot hold code.
    /// </param>
    /// <exception cref="InvalidInputException">
    /// The bytes are no model, are damaged or have a newer format, or the generator is missing.
    /// </exception>
    public static ClusterModel Load(Stream stream, IBregmanGenerator? generator = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return From(ModelFile.Read(stream, "The stream", generator).Model);
    }

    /// <summary>Reads a model file. The model predicts exactly as the saved one did.</summary>
    /// <param name="path">The file.</param>
    /// <param name="generator">
    /// For a model with <see cref="Metric.Bregman"/>, its function: a file cannot hold code.
    /// </param>
    /// <exception cref="InvalidInputException">
    /// The file is no model, is damaged or has a newer format, or the generator is missing.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static ClusterModel Load(string path, IBregmanGenerator? generator = null) =>
        From(ModelFile.Read(path, generator).Model);

    /// <summary>Writes the model with its metric, scaling and column names, and leaves the stream open.</summary>
    /// <param name="stream">Receives the bytes. It need not be seekable.</param>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        new ModelFile(ToStored(), []).Write(stream);
    }

    /// <summary>
    /// Writes the model to a file. An old file is replaced in one step, and only once the new one is whole on the disk.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, Save);

    internal static ClusterModel From(StoredModel stored) =>
        stored.Tree is null
            ? new KMeansModel(stored.Preprocessing, stored.Centers, stored.OutlierDistance)
            : new TreeModel(stored.Preprocessing, stored.Centers, stored.Tree);

    internal abstract StoredModel ToStored();
}
