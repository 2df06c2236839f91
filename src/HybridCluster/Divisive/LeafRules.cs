using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// The three parts of a divisive method, as they apply to one leaf. Each is given the leaf's points on the threads that
/// it may use.
/// </summary>
/// <param name="settings">The parts.</param>
/// <param name="firstRow">The number, among all rows, of this rank's first.</param>
internal sealed class LeafRules(TreeSettings settings, long firstRow)
{
    private readonly LeafChoiceKind choice = LeafChoiceKind.Of(settings.Choice);
    private readonly SplitRuleKind split = SplitRuleKind.Of(settings.Split);
    private readonly SplitStopKind stop = SplitStopKind.Of(settings.Stop);

    /// <summary>Whether the leaves are judged afresh after every split.</summary>
    public bool JudgesAgain => stop.CountsDirections;

    /// <summary>Sets the leaf's verdict and its priority, when the tree has made the given number of splits.</summary>
    public void Judge(Leaf leaf, CenteredPoints points, int splits)
    {
        leaf.Verdict = Verdict.Never;
        if (points.Cost == 0 || points.Count < 2L * settings.MinSize || leaf.Depth >= settings.MaxDepth)
            return;
        if (JudgesAgain)
        {
            leaf.RandomMinima = DensityMinima.AtRandom(points, settings, leaf.Rng.Fork(-2).Fork(splits));
            leaf.IsPrepared &= !split.UsesRandomDirections;
        }
        if (stop.Passes(this, leaf, points))
        {
            leaf.Verdict = Verdict.Yes;
            leaf.Priority = choice.Priority(this, leaf, points);
        }
        else if (stop.Retries)
            leaf.Verdict = Verdict.NotNow;
    }

    /// <summary>Finds the leaf's split, if it has one, and measures the sides.</summary>
    public void Prepare(Leaf leaf, CenteredPoints points)
    {
        if (leaf.IsPrepared)
            return;
        var bisection = split.Split(this, leaf, points)
            ?? Halves.Cut(points, PrincipalPlane(leaf, points))
            ?? (Plane.AcrossColumn(points) is { } plane ? Halves.Cut(points, plane) : null);
        leaf.IsPrepared = true;
        leaf.Bisection = IsAllowed(bisection) ? bisection : null;
        if (leaf.Bisection is { } kept)
            leaf.Sides = CenteredPoints.Measure(points.Problem, kept.Means, kept.Sides);
    }

    /// <summary>The best of the trials of 2-means; null if none finds two sides.</summary>
    public Bisection? BestTwoMeans(Leaf leaf, CenteredPoints points)
    {
        var laterStart = SplitStartKind.Of(settings.Start).IsDeterministic ? SplitStart.KMeansPlusPlus : settings.Start;
        Bisection? best = null;
        for (int trial = 0; trial < settings.Trials; trial++)
        {
            var start = trial == 0 ? settings.Start : laterStart;
            var found = TwoMeans.Run(points, start, settings, leaf.Rng.Fork(-1).Fork(trial), firstRow);
            if (found is not null && (best is null || Beats(found, best)))
                best = found;
        }
        return best;
    }

    /// <summary>The density's minima along the directions that the split rule looks at.</summary>
    public DensityMinima SplitMinima(Leaf leaf, CenteredPoints points) =>
        split.UsesRandomDirections ? RandomMinima(leaf, points) : PrincipalMinima(leaf, points);

    public DensityMinima PrincipalMinima(Leaf leaf, CenteredPoints points) =>
        leaf.PrincipalMinima ??= DensityMinima.Along(
            points,
            Direction(leaf, points),
            settings.MinSize,
            settings.Stop == SplitStop.LikelihoodRatio
        );

    public DensityMinima RandomMinima(Leaf leaf, CenteredPoints points) =>
        leaf.RandomMinima ??= DensityMinima.AtRandom(points, settings, leaf.Rng.Fork(-2));

    /// <summary>Whether enough of the random directions show a minimum.</summary>
    public bool IsMultimodal(Leaf leaf, CenteredPoints points) =>
        RandomMinima(leaf, points).Share >= settings.MultimodalShare;

    private static double[] Direction(Leaf leaf, CenteredPoints points) => leaf.Direction ??= Principal.First(points);

    private static Plane PrincipalPlane(Leaf leaf, CenteredPoints points) =>
        Plane.ThroughMean(points, Direction(leaf, points));

    private bool IsAllowed(Bisection? bisection) =>
        bisection is not null && Math.Min(bisection.Counts[0], bisection.Counts[1]) >= settings.MinSize;

    private bool Beats(Bisection found, Bisection best) =>
        IsAllowed(found) == IsAllowed(best) ? found.Gain > best.Gain * (1 + 1e-12) : IsAllowed(found);
}
