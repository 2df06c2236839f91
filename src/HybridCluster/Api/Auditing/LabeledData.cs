using HybridCluster.Evaluation;

namespace HybridCluster.Api;

/// <summary>The entry of the calls that judge somebody's labels.</summary>
internal static class LabeledData
{
    /// <summary>Checks data that come with labels, and opens a call on them.</summary>
    public static CallContext Open(
        Dataset data,
        ReadOnlySpan<int> labels,
        Metric metric,
        Scaling scaling,
        RunSettings settings,
        out Labeling labeling
    )
    {
        labeling = Check(data, labels, metric, scaling);
        return CallContext.ToFit(data, metric, scaling, settings);
    }

    /// <summary>The checks that need no pass over the rows.</summary>
    public static Labeling Check(Dataset data, ReadOnlySpan<int> labels, Metric metric, Scaling scaling)
    {
        ArgumentNullException.ThrowIfNull(data);
        OptionChecks.Check(new KMeansOptions { Metric = metric, Scaling = scaling });
        var labeling = Labeling.Of(labels, data.Rows);
        if (labeling.Count == 0 && data.Rows > 0)
            throw new InvalidInputException(
                "Every label is -1, which leaves a row out: at least one row needs a cluster."
            );
        metric.Distance?.CheckTrainingRows(data);
        return labeling;
    }
}
