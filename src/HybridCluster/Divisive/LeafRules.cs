namespace HybridCluster;

/// <summary>
/// The three parts of a divisive method, as they apply to one leaf. Each is given the leaf's cloud on the threads that
/// it may use.
/// </summary>
/// <param name="options">The parts.</param>
/// <param name="firstRow">The number, among all rows, of this rank's first.</param>
internal sealed class LeafRules(DivisiveOptions options, long firstRow)
{
    /// <summary>Whether the leaves are judged afresh after every split.</summary>
    public bool JudgesAgain => options.Stop is SplitStop.RandomDirections or SplitStop.RandomDirectionsRetried;

    /// <summary>Sets the leaf's verdict and its priority, when the tree has made the given number of splits.</summary>
    public void Judge(Leaf leaf, Cloud cloud, int splits)
    {
        leaf.Verdict = Verdict.Never;
        if (cloud.Cost == 0 || cloud.Count < 2L * options.MinSize || leaf.Depth >= options.MaxDepth)
            return;
        if (JudgesAgain)
        {
            leaf.RandomSurvey = Survey.AtRandom(cloud, options, leaf.Rng.Fork(-2).Fork(splits));
            leaf.IsPrepared &= options.Split != SplitRule.RandomDensity;
        }
        if (Passes(leaf, cloud))
        {
            leaf.Verdict = Verdict.Yes;
            leaf.Priority = Priority(leaf, cloud);
        }
        else if (options.Stop == SplitStop.RandomDirectionsRetried)
            leaf.Verdict = Verdict.NotNow;
    }

    /// <summary>Finds the leaf's split, if it has one, and measures the sides.</summary>
    public void Prepare(Leaf leaf, Cloud cloud)
    {
        if (leaf.IsPrepared)
            return;
        var bisection = Split(leaf, cloud)
            ?? Halves.Cut(cloud, PrincipalPlane(leaf, cloud))
            ?? (Plane.AcrossColumn(cloud) is { } plane ? Halves.Cut(cloud, plane) : null);
        leaf.IsPrepared = true;
        leaf.Bisection = IsAllowed(bisection) ? bisection : null;
        if (leaf.Bisection is { } kept)
            leaf.Sides = Cloud.Measure(cloud.Problem, kept.Means, kept.Sides);
    }

    private static double[] Direction(Leaf leaf, Cloud cloud) => leaf.Direction ??= Principal.First(cloud);

    private static Plane PrincipalPlane(Leaf leaf, Cloud cloud) => Plane.ThroughMean(cloud, Direction(leaf, cloud));

    private bool IsAllowed(Bisection? bisection) =>
        bisection is not null && Math.Min(bisection.Counts[0], bisection.Counts[1]) >= options.MinSize;

    private bool Passes(Leaf leaf, Cloud cloud) =>
        options.Stop switch
        {
            SplitStop.NoMinimum => SplitSurvey(leaf, cloud).Cut is not null,
            SplitStop.RandomDirections or SplitStop.RandomDirectionsRetried => RandomSurvey(leaf, cloud).Share
                >= options.MultimodalShare,
            SplitStop.LikelihoodRatio => PrincipalSurvey(leaf, cloud).Ratio >= 0,
            SplitStop.RandomLikelihoodRatio => RandomSurvey(leaf, cloud).Ratio >= 0,
            _ => true,
        };

    private double Priority(Leaf leaf, Cloud cloud)
    {
        if (options.Choice == LeafChoice.LargestGain)
            Prepare(leaf, cloud);
        return options.Choice switch
        {
            LeafChoice.LargestSize => cloud.Mass,
            LeafChoice.LargestMeanCost => cloud.Cost / cloud.Mass,
            LeafChoice.LargestCovariance => leaf.CovarianceNorm ??=
                Math.Sqrt(Gram.SquaredNorm(cloud)) * cloud.Cost / cloud.Mass,
            LeafChoice.LargestGain => leaf.Bisection?.Gain ?? 0,
            LeafChoice.DeepestMinimum => -SplitSurvey(leaf, cloud).Depth,
            LeafChoice.MostMultimodal => RandomSurvey(leaf, cloud).Share,
            _ => cloud.Cost,
        };
    }

    // Null leaves it to the principal split.
    private Bisection? Split(Leaf leaf, Cloud cloud)
    {
        if (options.Split != SplitRule.TwoMeans)
            return options.Split != SplitRule.PrincipalMean && SplitSurvey(leaf, cloud).Cut is { } plane
                ? Halves.Cut(cloud, plane)
                : null;
        Bisection? best = null;
        for (int trial = 0; trial < options.Trials; trial++)
        {
            var start =
                trial == 0 || options.Start == SplitStart.MirroredRow ? options.Start : SplitStart.KMeansPlusPlus;
            var found = TwoMeans.Run(cloud, start, options, leaf.Rng.Fork(-1).Fork(trial), firstRow);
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

    private Survey SplitSurvey(Leaf leaf, Cloud cloud) =>
        options.Split == SplitRule.RandomDensity ? RandomSurvey(leaf, cloud) : PrincipalSurvey(leaf, cloud);

    private Survey PrincipalSurvey(Leaf leaf, Cloud cloud) =>
        leaf.PrincipalSurvey ??= Survey.Along(
            cloud,
            Direction(leaf, cloud),
            options.MinSize,
            options.Stop == SplitStop.LikelihoodRatio
        );

    private Survey RandomSurvey(Leaf leaf, Cloud cloud) =>
        leaf.RandomSurvey ??= Survey.AtRandom(cloud, options, leaf.Rng.Fork(-2));
}
