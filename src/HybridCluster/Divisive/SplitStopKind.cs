using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>The declaration of each <see cref="SplitStop"/>.</summary>
internal sealed class SplitStopKind(SplitStop stop, string name, string help, SplitStopKind.Code passes)
    : TreeRuleKind((int)stop, name, help)
{
    private const string ByDirections = "The stop by random directions (bikm-r)";
    private const string ByLikelihood = "The stop by likelihood ratio";

    /// <summary>Whether the leaf may be split.</summary>
    public delegate bool Code(LeafRules rules, Leaf leaf, CenteredPoints points);

    public static ChoiceTable<SplitStopKind> Table { get; } =
        new(
            "stopping rule",
            "rules",
            [
                new(SplitStop.Limits, "limits", "Only at -k, --min-size or --max-depth.", (_, _, _) => true),
                new(
                    SplitStop.NoMinimum,
                    "no-minimum",
                    "When its principal direction has no density minimum.",
                    (rules, leaf, points) => rules.SplitMinima(leaf, points).Cut is not null
                )
                {
                    NeedsOneProcess = "The stop at no density minimum, which finds the number of clusters,",
                },
                new(
                    SplitStop.RandomDirections,
                    "directions",
                    "When too few random directions have one.",
                    (rules, leaf, points) => rules.IsMultimodal(leaf, points)
                )
                {
                    NeedsOneProcess = ByDirections,
                    UsesRandomDirections = true,
                    CountsDirections = true,
                },
                new(
                    SplitStop.RandomDirectionsRetried,
                    "directions-retried",
                    "The same, but it is tried again after every split.",
                    (rules, leaf, points) => rules.IsMultimodal(leaf, points)
                )
                {
                    NeedsOneProcess = ByDirections,
                    UsesRandomDirections = true,
                    CountsDirections = true,
                    Retries = true,
                },
                new(
                    SplitStop.LikelihoodRatio,
                    "likelihood",
                    "When two Gaussians fit its principal direction no better than one.",
                    (rules, leaf, points) => rules.PrincipalMinima(leaf, points).Ratio >= 0
                )
                {
                    NeedsOneProcess = ByLikelihood,
                },
                new(
                    SplitStop.RandomLikelihoodRatio,
                    "random-likelihood",
                    "The same, along random directions.",
                    (rules, leaf, points) => rules.RandomMinima(leaf, points).Ratio >= 0
                )
                {
                    NeedsOneProcess = ByLikelihood,
                    UsesRandomDirections = true,
                },
            ]
        );

    public Code Passes => passes;

    /// <summary>Whether it takes the share of directions with a minimum, drawn afresh after every split.</summary>
    public bool CountsDirections { get; private init; }

    /// <summary>Whether a leaf that has failed is tried again after every split.</summary>
    public bool Retries { get; private init; }

    public static SplitStopKind Of(SplitStop stop) => Table[(int)stop];
}
