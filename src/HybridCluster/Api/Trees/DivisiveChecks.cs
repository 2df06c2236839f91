using static HybridCluster.ArgumentChecks;

namespace HybridCluster.Api;

/// <summary>Refuses tree options that are out of range, and combinations that have no meaning.</summary>
internal static class DivisiveChecks
{
    public static void Check(DivisiveOptions options)
    {
        Require(
            options.Choice is >= LeafChoice.LargestCost and <= LeafChoice.MostMultimodal,
            "leaf choice",
            (int)options.Choice,
            "one of the named choices"
        );
        Require(
            options.Split is >= SplitRule.TwoMeans and <= SplitRule.RandomDensity,
            "split rule",
            (int)options.Split,
            "one of the named rules"
        );
        Require(
            options.Start is >= SplitStart.Principal and <= SplitStart.Anomalous,
            "start of 2-means",
            (int)options.Start,
            "one of the named starts"
        );
        Require(
            options.Stop is >= SplitStop.Limits and <= SplitStop.RandomLikelihoodRatio,
            "stopping rule",
            (int)options.Stop,
            "one of the named rules"
        );
        Require(
            options.Scaling is >= Scaling.None and <= Scaling.TfIdf,
            "scaling",
            (int)options.Scaling,
            "one of the named scalings"
        );
        Require(options.Trials >= 1, "number of trials", options.Trials, "1 or more");
        Require(options.MaxIterations >= 1, "iteration limit", options.MaxIterations, "1 or more");
        Require(options.MinSize >= 1, "least size", options.MinSize, "1 or more");
        Require(options.MaxDepth is null or >= 0, "greatest depth", options.MaxDepth ?? 0, "0 or more");
        Require(
            options.Directions is null or (>= 1 and <= 1_000_000),
            "number of directions",
            options.Directions ?? 0,
            "from 1 to 1000000"
        );
        Require(
            options.MultimodalShare is > 0 and <= 1,
            "multimodal share",
            options.MultimodalShare,
            "above 0 and at most 1"
        );
        if (options.Split != SplitRule.TwoMeans && (options.Trials > 1 || options.Hartigan))
            throw new InvalidInputException(
                $"{(options.Hartigan ? "Hartigan's moves" : "Trials")} apply only to splits by 2-means. Leave them out, or split by 2-means."
            );
        if (options.Collective is { Size: > 1 } && NeedsOneProcess(options) is { } what)
            throw new InvalidInputException(
                $"{what} cannot run over several ranks. Use pddp or bisecting with a number of clusters, or run in one process."
            );
    }

    public static bool HasNoLimit(DivisiveOptions options) =>
        options is { Stop: SplitStop.Limits, K: null, MaxDepth: null, MinSize: 1 };

    private static string? NeedsOneProcess(DivisiveOptions options) =>
        options.Split is SplitRule.PrincipalDensity or SplitRule.RandomDensity
            ? "The split at a density minimum (depddp)"
        : options.Stop is SplitStop.RandomDirections or SplitStop.RandomDirectionsRetried
            ? "The stop by random directions (bikm-r)"
        : options.Stop is SplitStop.LikelihoodRatio or SplitStop.RandomLikelihoodRatio ? "The stop by likelihood ratio"
        : options.Stop == SplitStop.NoMinimum || HasNoLimit(options)
            ? "The stop at no density minimum, which finds the number of clusters,"
        : options.Choice is LeafChoice.DeepestMinimum or LeafChoice.MostMultimodal
            ? "The choice of a leaf by its density"
        : options.Choice == LeafChoice.LargestCovariance ? "The choice of a leaf by its covariance"
        : options.Hartigan ? "Hartigan's method"
        : null;
}
