using HybridCluster.Data;
using HybridCluster.Distances;

namespace HybridCluster.Cli;

/// <summary>The options that several commands share, apart from those of <see cref="DataFlags"/>.</summary>
internal static class CommonFlags
{
    public static readonly Flag Json = new("--json", null, "Print the result as JSON.");
    public static readonly Flag Quiet = new("--quiet", null, "Show no progress and no notices.");
    public static readonly Flag Seed = new(
        "--seed",
        "N",
        "The seed of all random choices (default 0). The same seed gives the same result."
    );
    public static readonly Flag Threads = new(
        "--threads",
        "N",
        "The most threads to use (default: all cores). It never changes the result."
    );

    public static readonly ChoiceFlag Metric = ChoiceFlag.Of(
        "--metric",
        "How far a row is from a centre.",
        Array.FindAll(MetricKind.Table.All, kind => kind.Metric is not null)
    );

    public static readonly Flag MetricMatrix = new(
        "--metric-matrix",
        "FILE",
        "For mahalanobis: your own matrix A in (x - c)' A (x - c)."
    );

    public static readonly ChoiceFlag Scale = ChoiceFlag.Of(
        "--scale",
        "How to scale the data first. A model remembers it.",
        ScalingKind.Table.All
    );

    public static string Word(this Scaling scaling) => ScalingKind.Of(scaling).Name;

    /// <summary>Whether a column whose scale swamps the others' would decide the clusters.</summary>
    public static bool ScaleMatters(Metric metric, Scaling scaling) =>
        scaling == Scaling.None && metric.Distance is not (null or ItakuraSaito or Precomputed);

    public static Scaling ReadScaling(Arguments arguments) => (Scaling)(arguments.Choice(Scale) ?? 0);

    public static Metric ReadMetric(Arguments arguments)
    {
        var metric = MetricKind.Table[arguments.Choice(Metric) ?? 0].Metric!;
        if (metric != HybridCluster.Metric.Mahalanobis)
            arguments.Forbid("needs --metric mahalanobis.", MetricMatrix);
        if (arguments.Text(MetricMatrix) is not { } path)
            return metric;
        using var matrix = DataFile.Read(path, null, arguments.Cancellation);
        int order = matrix.Data.Columns;
        if (matrix.Data.Rows != order)
            throw new InvalidInputException(
                $"{path} has {Wording.Count(matrix.Data.Rows, "row")} of {order} numbers, "
                    + $"but {MetricMatrix.Name} must be square."
            );
        var values = new Centers(order, order);
        for (int row = 0; row < order; row++)
            matrix.Data.CopyRow(row, values[row]);
        return HybridCluster.Metric.MahalanobisWith(values.Values);
    }
}
