using HybridCluster.Data;
using HybridCluster.Hybrid;

namespace HybridCluster.Api;

/// <summary>Refuses options that are out of range, and combinations that have no meaning.</summary>
internal static class OptionChecks
{
    public static void Check(KMeansOptions options)
    {
        Require(options.Metric is not null, "The metric is null: name one, such as Metric.Euclidean.");

        // Looking a choice up refuses a number that has none.
        _ = ScalingKind.Of(options.Scaling);
        _ = SeedingKind.Of(options.Seeding);
        _ = RefinementKind.Of(options.Refinement);
        _ = EffortKind.Of(options.Effort);
        ArgumentChecks.Require(options.MaxIterations >= 1, "iteration limit", options.MaxIterations, "1 or more");
        ArgumentChecks.Require(options.Restarts >= 1, "number of restarts", options.Restarts, "1 or more");
        ArgumentChecks.Require(
            options.Tolerance is >= 0 and < double.PositiveInfinity,
            "tolerance",
            options.Tolerance,
            "a finite number, 0 or more"
        );
        ArgumentChecks.Require(
            options.MovedShare is >= 0 and < 1,
            "moved share",
            options.MovedShare,
            "at least 0 and below 1"
        );
        ArgumentChecks.Require(
            options.OutlierShare is >= 0 and < 1,
            "outlier share",
            options.OutlierShare,
            "at least 0 and below 1"
        );
        ArgumentChecks.Require(options.BatchSize is null or >= 1, "batch size", options.BatchSize ?? 0, "1 or more");
        ArgumentChecks.Require(options.SampleSize is null or >= 1, "sample size", options.SampleSize ?? 0, "1 or more");
        ArgumentChecks.Require(
            options.MemoryLimit is null or >= 0,
            "memory limit",
            options.MemoryLimit ?? 0,
            "0 bytes or more"
        );
        ArgumentChecks.Require(
            options.CheckpointInterval >= TimeSpan.Zero,
            "checkpoint interval in seconds",
            options.CheckpointInterval.TotalSeconds,
            "0 or more"
        );
        Require(options.Checkpoint is not "", "The checkpoint's path is empty: name a file, or leave it out.");
        LimitedRun.Check(options);
        if (options.IsPrecomputed)
            CheckPrecomputed(options);
        CheckCombinations(options, options.WarmStart?.Metric ?? options.Metric!);
    }

    private static void CheckPrecomputed(KMeansOptions options)
    {
        if (options.Method != Refinement.Medoids)
        {
            throw new InvalidInputException(
                $"The {RefinementKind.Of(options.Method).Name} method needs coordinates, and precomputed distances "
                    + "have none. Use medoids, or leave the method out."
            );
        }
        if (options.Seeding is not (Seeding.KMeansPlusPlus or Seeding.Random or Seeding.Farthest))
        {
            throw new InvalidInputException(
                $"The {SeedingKind.Of(options.Seeding).Name} seeding needs coordinates, and precomputed distances "
                    + "have none. Use kmeans++, random or farthest."
            );
        }
        Require(options.Scaling == Scaling.None, "Precomputed distances are used as given. Leave the scaling out.");
    }

    private static void CheckCombinations(KMeansOptions options, Metric metric)
    {
        var refinement = RefinementKind.Of(options.Method);
        bool given = options.InitialCenters is not null || options.WarmStart is not null;
        Require(
            options.InitialCenters is null || options.WarmStart is null,
            "Both initial centres and a warm start were given: keep one."
        );
        Require(
            !given || options.Seeding == Seeding.KMeansPlusPlus,
            "Both a seeding and centres to start from were given: keep one."
        );
        if (options.WarmStart is { } model)
        {
            if (options.Metric != Metric.Euclidean && options.Metric.Name != metric.Name)
                throw new InvalidInputException(
                    $"The model to start from has the {metric} metric, not {options.Metric}. Leave the metric out."
                );
            if (options.Metric.Matrix is { } matrix && !matrix.Values.AsSpan().SequenceEqual(metric.Matrix?.Values))
            {
                throw new InvalidInputException(
                    "The model to start from has another Mahalanobis matrix. Leave the metric out to keep that one, "
                        + "or give the model's centres as initial centres to use the new one."
                );
            }
            if (options.Scaling != Scaling.None && options.Scaling != model.Scaling)
                throw new InvalidInputException(
                    $"The model to start from has the scaling {model.Scaling}, not {options.Scaling}. "
                        + "Leave the scaling out."
                );
        }
        if (refinement.NeedsMeans && metric.Distance is { CenterFollowsSum: false })
        {
            throw new InvalidInputException(
                $"The {refinement.Name} method updates means, but the {metric} metric has medians as centres. "
                    + $"Use {RefinementKind.Table.Alternatives(other => !other.NeedsMeans)}."
            );
        }
        Require(
            options is not { Refinement: Refinement.MiniBatch, MovedShare: > 0 },
            "Mini-batches keep no labels, so a moved share cannot stop them. Use the tolerance."
        );
        if (options.Effort != Effort.Normal && options.Method != Refinement.Auto)
            throw new InvalidInputException(
                $"Effort applies to the auto method only, not to {refinement.Name}. Use restarts to search further."
            );
        if (options.Collective is { Size: > 1 } && NeedsOneProcess(options, metric) is { } what)
            throw new InvalidInputException(
                $"The {what} cannot run over several ranks. Leave it out, or run in one process."
            );
    }

    private static string? NeedsOneProcess(KMeansOptions options, Metric metric)
    {
        if (RefinementKind.Of(options.Method) is { NeedsOneProcess: true } refinement)
            return $"{refinement.Name} method";
        if (metric.Distance is { CenterFollowsSum: false })
            return $"{metric} metric";
        if (SeedingKind.Of(options.Seeding) is { NeedsOneProcess: true } seeding)
            return $"{seeding.Name} seeding";
        if (options.HasSizeLimits)
            return "size limits";
        if (options.SampleSize is not null)
            return "sample size";
        return options.OutlierShare > 0 ? "outlier share" : null;
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
            throw new InvalidInputException(message);
    }
}
