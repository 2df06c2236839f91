using Microsoft.ML;
using Microsoft.ML.Trainers;

namespace HybridCluster.ML;

/// <summary>
/// Fits <see cref="KMeans"/> in an ML.NET pipeline. <see cref="HybridKMeansExtensions.HybridKMeans"/> makes one.
/// </summary>
public sealed class HybridKMeansTrainer : ITrainerEstimator<HybridKMeansTransformer, KMeansModel>
{
    // It is never fitted. It holds the columns' names, and says what a k-means trainer takes and gives.
    private readonly KMeansTrainer standard;
    private readonly int? k;
    private readonly KMeansOptions? options;

    internal HybridKMeansTrainer(KMeansTrainer standard, int? k, KMeansOptions? options)
    {
        this.standard = standard;
        this.k = k;
        this.options = options;
    }

    /// <inheritdoc/>
    public TrainerInfo Info => standard.Info;

    /// <summary>
    /// Reads the rows into memory, once, and clusters them. Rows with a missing or infinite feature are left out, as
    /// ML.NET's trainers leave them out.
    /// </summary>
    /// <param name="input">The training data.</param>
    /// <exception cref="InvalidInputException">A column, a value or an option cannot be used.</exception>
    public HybridKMeansTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        string features = standard.FeatureColumn.Name;
        var rows = new TrainingRows(input, features, standard.WeightColumn.Name);
        try
        {
            var fit = k is null ? KMeans.Fit(rows.Data, options) : KMeans.Fit(rows.Data, k.Value, options);
            return new(fit.Model, features, [.. rows.Notices, .. fit.Notices]);
        }
        catch (InvalidInputException refusal) when (refusal.Row is { } row)
        {
            throw new InvalidInputException(rows.PositionOf(row), refusal.Column, refusal.Reason);
        }
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => standard.GetOutputSchema(inputSchema);
}
