using HybridCluster.Api;

namespace HybridCluster;

public abstract partial class ClusterModel
{
    /// <summary>
    /// The mean of each column of the training rows, unscaled and unweighted, to fill the gaps of new rows with. It is
    /// empty unless the tool or <see cref="WithTrainingMeans(Dataset, int, CancellationToken)"/> made the model.
    /// </summary>
    public ReadOnlyMemory<double> TrainingMeans => Preprocessing.TrainingMeans;

    /// <summary>
    /// The same model with <see cref="TrainingMeans"/>, which are saved with it. They take a pass over the rows, so a
    /// fit does not find them by itself.
    /// </summary>
    /// <param name="training">The rows that the model was fitted to.</param>
    /// <param name="threads">The most threads to use; 0 for all cores.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">There are no rows, or they do not suit the model.</exception>
    public ClusterModel WithTrainingMeans(Dataset training, int threads = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(training);
        if (training.Columns != Columns)
            throw new InvalidInputException($"The model has {Columns} columns, but the data have {training.Columns}.");
        return WithTrainingMeans(ColumnMeans(training, new(threads, null, null, cancellation)));
    }

    internal static double[] ColumnMeans(Dataset data, RunSettings settings)
    {
        using var context = CallContext.ToFit(data.WithoutWeights(), Metric.Euclidean, Scaling.None, settings);
        return context.Problem.Mean;
    }

    internal ClusterModel WithTrainingMeans(double[] means) =>
        From(ToStored() with { Preprocessing = Preprocessing with { TrainingMeans = means } });
}
