using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// The three parts of a divisive method, as they apply to one leaf. Each is given the leaf's cloud on the threads that
/// it may use.
/// </summary>
/// <param name="options">The parts.</param>
/// <param name="firstRow">The number, among all rows, of this rank's first.</param>
internal sealed class LeafRules(TreeSettings options, long firstRow)
{
    /// <summary>Whether the leaves are judged afresh after every split.</summary>
    public bool JudgesAgain => options.Stop is SplitStop.RandomDirections or SplitStop.RandomDirectionsRetried;

    /// <summary>Sets the leaf's verdict and its priority, when the tree has made the given number of splits.</summary>
    public void Judge(Leaf leaf, CenteredPoints points, int splits)
    {
        leaf.Verdict = Verdict.Never;
        if (points.Cost == 0 || points.Count < 2L * options.MinSize || leaf.Depth >= options.MaxDepth)
            return;
        if (JudgesAgain)
        {
            leaf.RandomSurvey = DensityMinima.AtRandom(points, options, leaf.Rng.Fork(-2).Fork(splits));
            leaf.IsPrepared &= options.Split != SplitRule.RandomDensity;
        }
        if (Passes(leaf, points))
        {
            leaf.Verdict = Verdict.Yes;
            leaf.Priority = Priority(leaf, points);
        }
        else if (options.Stop == SplitStop.RandomDirectionsRetried)
            leaf.Verdict = Verdict.NotNow;
    }

    /// <summary>Finds the leaf's split, if it has one, and measures the sides.</summary>
    public void Prepare(Leaf leaf, CenteredPoints points)
    {
        if (leaf.IsPrepared)
            return;
        var bisection = Split(leaf, points)
            ?? Halves.Cut(points, PrincipalPlane(leaf, points))
            ?? (Plane.AcrossColumn(points) is { } plane ? Halves.Cut(points, plane) : null);
        leaf.IsPrepared = true;
        leaf.Bisection = IsAllowed(bisection) ? bisection : null;
        if (leaf.Bisection is { } kept)
            leaf.Sides = CenteredPoints.Measure(points.Problem, kept.Means, kept.Sides);
    }

    private static double[] Direction(Leaf leaf, CenteredPoints points) => leaf.Direction ??= Principal.First(points);

    private static Plane PrincipalPlane(Leaf leaf, CenteredPoints points) =>
        Plane.ThroughMean(points, Direction(leaf, points));

    private bool IsAllowed(Bisection? bisection) =>
        bisection is not null && Math.Min(bisection.Counts[0], bisection.Counts[1]) >= options.MinSize;

    private bool Passes(Leaf leaf, CenteredPoints points) =>
        options.Stop switch
        {
            SplitStop.NoMinimum => SplitSurvey(leaf, points).Cut is not null,
            SplitStop.RandomDirections or SplitStop.RandomDirectionsRetried => RandomSurvey(leaf, points).Share
                >= options.MultimodalShare,
            SplitStop.LikelihoodRatio => PrincipalSurvey(leaf, points).Ratio >= 0,
            SplitStop.RandomLikelihoodRatio => RandomSurvey(leaf, points).Ratio >= 0,
            _ => true,
        };

    private double Priority(Leaf leaf, CenteredPoints points)
    {
        if (options.Choice == LeafChoice.LargestGain)
            Prepare(leaf, points);
        return options.Choice switch
        {
            LeafChoice.LargestSize => points.Mass,
            LeafChoice.LargestMeanCost => points.Cost / points.Mass,
            LeafChoice.LargestCovariance => leaf.CovarianceNorm ??=
                Math.Sqrt(Gram.SquaredNorm(points)) * points.Cost / points.Mass,
            LeafChoice.LargestGain => leaf.Bisection?.Gain ?? 0,
            LeafChoice.DeepestMinimum => -SplitSurvey(leaf, points).Depth,
            LeafChoice.MostMultimodal => RandomSurvey(leaf, points).Share,
            _ => points.Cost,
        };
    }

    // Null leaves it to the principal split.
    private Bisection? Split(Leaf leaf, CenteredPoints points)
    {
        if (options.Split != SplitRule.TwoMeans)
            return options.Split != SplitRule.PrincipalMean && SplitSurvey(leaf, points).Cut is { } plane
                ? Halves.Cut(points, plane)
                : null;
        Bisection? best = null;
        for (int trial = 0; trial < options.Trials; trial++)
        {
            var start =
                trial == 0 || options.Start == SplitStart.MirroredRow ? options.Start : SplitStart.KMeansPlusPlus;
            var found = TwoMeans.Run(points, start, options, leaf.Rng.Fork(-1).Fork(trial), firstRow);
            if (
                found is not null
                && (
                    best is null
                    || (IsAllowed(found) == IsAllowed(best) ? found.Gain > best.Gain * (1 + 1e-12) : IsAllowed(found))
                )
            )
                best = found;
        }
        return best;
    }

    private DensityMinima SplitSurvey(Leaf leaf, CenteredPoints points) =>
        options.Split == SplitRule.RandomDensity ? RandomSurvey(leaf, points) : PrincipalSurvey(leaf, points);

    private DensityMinima PrincipalSurvey(Leaf leaf, CenteredPoints points) =>
        leaf.PrincipalSurvey ??= DensityMinima.Along(
            points,
            Direction(leaf, points),
            options.MinSize,
            options.Stop == SplitStop.LikelihoodRatio
        );

    private DensityMinima RandomSurvey(Leaf leaf, CenteredPoints points) =>
        leaf.RandomSurvey ??= DensityMinima.AtRandom(points, options, leaf.Rng.Fork(-2));
}
