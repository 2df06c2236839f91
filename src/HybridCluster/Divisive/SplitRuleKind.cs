using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>The declaration of each <see cref="SplitRule"/>.</summary>
internal sealed class SplitRuleKind(SplitRule rule, string name, string help, SplitRuleKind.Code split)
    : TreeRuleKind((int)rule, name, help)
{
    private const string AtDensityMinimum = "The split at a density minimum (depddp)";

    /// <summary>Null leaves it to the split at the mean of the principal direction.</summary>
    public delegate Bisection? Code(LeafRules rules, Leaf leaf, CenteredPoints points);

    public static ChoiceTable<SplitRuleKind> Table { get; } =
        new(
            "split rule",
            "rules",
            [
                new(SplitRule.TwoMeans, "two-means", "By 2-means.", (rules, leaf, points) =>
                    rules.BestTwoMeans(leaf, points)
                ),
                new(SplitRule.PrincipalMean, "principal-mean", "At the mean of its principal direction.", (_, _, _) =>
                    null
                ),
                new(
                    SplitRule.PrincipalDensity,
                    "principal-density",
                    "At the deepest density minimum along its principal direction.",
                    AtMinimum
                )
                {
                    NeedsOneProcess = AtDensityMinimum,
                },
                new(
                    SplitRule.RandomDensity,
                    "random-density",
                    "At the deepest density minimum along random directions.",
                    AtMinimum
                )
                {
                    NeedsOneProcess = AtDensityMinimum,
                    UsesRandomDirections = true,
                },
            ]
        );

    public Code Split => split;

    public static SplitRuleKind Of(SplitRule rule) => Table[(int)rule];

    private static Bisection? AtMinimum(LeafRules rules, Leaf leaf, CenteredPoints points) =>
        rules.SplitMinima(leaf, points).Cut is { } plane ? Halves.Cut(points, plane) : null;
}
