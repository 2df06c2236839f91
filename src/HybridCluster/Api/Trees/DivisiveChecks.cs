using HybridCluster.Data;
using HybridCluster.Divisive;
using static HybridCluster.ArgumentChecks;

namespace HybridCluster.Api;

/// <summary>Refuses tree options that are out of range, and combinations that have no meaning.</summary>
internal static class DivisiveChecks
{
    public static void Check(DivisiveOptions options)
    {
        // Looking a choice up refuses a number that has none.
        _ = LeafChoiceKind.Of(options.Choice);
        _ = SplitRuleKind.Of(options.Split);
        _ = SplitStartKind.Of(options.Start);
        _ = SplitStopKind.Of(options.Stop);
        _ = ScalingKind.Of(options.Scaling);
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
                $"{(options.Hartigan ? "Hartigan's moves" : "Trials")} apply only to splits by 2-means. "
                    + "Leave them out, or split by 2-means."
            );
        if (options.Collective is { Size: > 1 } && NeedsOneProcess(options) is { } what)
            throw new InvalidInputException(
                $"{what} cannot run over several ranks. "
                    + "Use pddp or bisecting with a number of clusters, or run in one process."
            );
    }

    public static bool HasNoLimit(DivisiveOptions options) =>
        options is { Stop: SplitStop.Limits, K: null, MaxDepth: null, MinSize: 1 };

    private static string? NeedsOneProcess(DivisiveOptions options) =>
        SplitRuleKind.Of(options.Split).NeedsOneProcess
        ?? SplitStopKind.Of(HasNoLimit(options) ? SplitStop.NoMinimum : options.Stop).NeedsOneProcess
        ?? LeafChoiceKind.Of(options.Choice).NeedsOneProcess
        ?? (options.Hartigan ? "Hartigan's method" : null);
}
