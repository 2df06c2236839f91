using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>The declaration of each <see cref="LeafChoice"/>.</summary>
internal sealed class LeafChoiceKind(LeafChoice choice, string name, string help, LeafChoiceKind.Code priority)
    : TreeRuleKind((int)choice, name, help)
{
    private const string ByDensity = "The choice of a leaf by its density";

    /// <summary>The leaf of highest priority is split first.</summary>
    public delegate double Code(LeafRules rules, Leaf leaf, CenteredPoints points);

    public static ChoiceTable<LeafChoiceKind> Table { get; } =
        new(
            "leaf choice",
            "choices",
            [
                new(LeafChoice.LargestCost, "cost", "That of largest cost.", (_, _, points) => points.Cost),
                new(LeafChoice.LargestSize, "size", "That with most rows.", (_, _, points) => points.Mass),
                new(LeafChoice.LargestMeanCost, "mean-cost", "That of largest cost for each row.", (_, _, points) =>
                    points.Cost / points.Mass
                ),
                new(
                    LeafChoice.LargestCovariance,
                    "covariance",
                    "That whose covariance has the largest norm.",
                    (_, leaf, points) => CovarianceNorm(leaf, points)
                )
                {
                    NeedsOneProcess = "The choice of a leaf by its covariance",
                },
                new(LeafChoice.LargestGain, "gain", "That whose split lowers the cost most.", Gain),
                new(
                    LeafChoice.DeepestMinimum,
                    "minimum",
                    "That with the deepest density minimum.",
                    (rules, leaf, points) => -rules.SplitMinima(leaf, points).Depth
                )
                {
                    NeedsOneProcess = ByDensity,
                },
                new(
                    LeafChoice.MostMultimodal,
                    "multimodal",
                    "That with the largest share of multimodal directions.",
                    (rules, leaf, points) => rules.RandomMinima(leaf, points).Share
                )
                {
                    NeedsOneProcess = ByDensity,
                    UsesRandomDirections = true,
                },
            ]
        );

    public Code Priority => priority;

    public static LeafChoiceKind Of(LeafChoice choice) => Table[(int)choice];

    private static double CovarianceNorm(Leaf leaf, CenteredPoints points) =>
        leaf.CovarianceNorm ??= Math.Sqrt(Gram.SquaredNorm(points)) * points.Cost / points.Mass;

    private static double Gain(LeafRules rules, Leaf leaf, CenteredPoints points)
    {
        rules.Prepare(leaf, points);
        return leaf.Bisection?.Gain ?? 0;
    }
}
