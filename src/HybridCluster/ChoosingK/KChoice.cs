using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.ChoosingK;

/// <summary>
/// Chooses among the fits for every k. The separated groups stand, unless a finer fit describes the points better and
/// the group that it divides is more than one blob.
/// </summary>
internal sealed class KChoice
{
    // Scores this near the best differ by chance, and the fewest clusters among them are taken.
    private const double Tolerance = 0.02;

    // Valleys are firmer evidence than a score, so their groups may fall short of the best by this over their
    // number, since dividing one of them changes the score of that one's rows alone.
    private const double ValleyTolerance = 0.16;

    // A projection that keeps less of the variance than this, as with text, makes small clusters look far tighter than
    // they are. The score may then ask for no more clusters than the density has peaks, if it has several.
    private const double LeastKeptShare = 1.0 / 3;

    private readonly Subsample subsample;
    private readonly Rng rng;

    public KChoice(Subsample subsample, SeparatedGroups groups, Rng rng)
    {
        this.subsample = subsample;
        this.rng = rng.Fork(0);
        var partitions = GrowingSearch.Run(subsample.Set.Problem, subsample.Groups, groups.Count, rng.Fork(1));
        Fits = partitions.ConvertAll(partition => new ScoredFit(subsample.Set, partition));

        var separated = Fits.Find(fit => fit.K == groups.Count)!;
        int least = Math.Clamp(groups.LeastClusters, separated.K, Fits[^1].K);
        int peaks = Math.Max(groups.Peaks, groups.Count);
        int most = subsample.KeptShare < LeastKeptShare && peaks > 1 ? peaks : int.MaxValue;
        BestScored = FewestNearBest(Fits.FindAll(fit => fit.K >= least && fit.K <= most), separated);
        if (least > separated.K)
            Reason = OverlapEvidence.Peaks;
        else if (BestScored != separated)
            Reason = WhyDivide(separated, BestScored);
        Chosen = Reason == OverlapEvidence.None ? separated : BestScored;

        // The silhouette tends to join the two groups that overlap most. The likelihood parts them, but it also cuts
        // up any group that is not round and Gaussian. So it is heard only when it asks for one more than the valleys.
        var likeliest = Fits.MaxBy(fit => fit.Likelihood)!;
        bool asksForOneMore = Chosen == separated && likeliest.K == separated.K + 1 && likeliest != Fits[^1];
        if (asksForOneMore && MostDivided(separated, likeliest).Tests.AreTwoGaussians())
        {
            Chosen = likeliest;
            Reason = OverlapEvidence.TwoGaussians;
        }
    }

    /// <summary>The fits, in order of k.</summary>
    public List<ScoredFit> Fits { get; }

    public ScoredFit Chosen { get; }

    /// <summary>The fit that the score prefers, whether or not the points have groups.</summary>
    public ScoredFit BestScored { get; }

    /// <summary>Why the chosen fit is finer than the separated groups, if it is.</summary>
    public OverlapEvidence Reason { get; }

    private static ScoredFit FewestNearBest(List<ScoredFit> fits, ScoredFit separated)
    {
        double best = fits.Max(fit => fit.Score);
        bool IsWithin(ScoredFit fit, double tolerance) => best - fit.Score <= Math.Abs(best) * tolerance;
        if (fits[0] == separated && IsWithin(separated, ValleyTolerance / separated.K))
            return separated;
        return fits.Find(fit => fit != separated && IsWithin(fit, Tolerance))!;
    }

    private OverlapEvidence WhyDivide(ScoredFit separated, ScoredFit finer)
    {
        var (tests, parts) = MostDivided(separated, finer);
        if (tests.AreSkewed())
            return tests.HaveDependentColumns(parts) ? OverlapEvidence.Skewness : OverlapEvidence.None;

        // Where valleys have shown that the data come in groups, it takes less to believe in more.
        bool areTight = separated.K > 1 ? tests.AreTighterThanGaussian(parts) : tests.AreTighterThanBox(parts);
        return areTight && tests.HaveDependentColumns(parts) ? OverlapEvidence.Gap : OverlapEvidence.None;
    }

    // The coarse cluster with the most weight outside its largest fine one, and the number of fine ones that are mainly
    // its own.
    private (BlobTests Tests, int Parts) MostDivided(ScoredFit coarse, ScoredFit fine)
    {
        var members = new Membership(coarse.Labels, coarse.K);
        int divided = Enumerable
            .Range(0, coarse.K)
            .MaxBy(cluster =>
            {
                double[] shared = SharedWeights(members[cluster], fine);
                return shared.Sum() - shared.Max();
            });
        double[] inside = SharedWeights(members[divided], fine);
        double[] whole = SharedWeights(members.Order, fine);
        int parts = Enumerable.Range(0, fine.K).Count(part => 2 * inside[part] > whole[part]);
        return (new BlobTests(subsample, members[divided], rng), Math.Max(parts, 2));
    }

    // The weight that some points have in each of a fit's clusters.
    private double[] SharedWeights(ReadOnlySpan<int> points, ScoredFit fit)
    {
        double[] shared = new double[fit.K];
        foreach (int point in points)
            shared[fit.Labels[point]] += subsample.Set.Weights[point];
        return shared;
    }
}

/// <summary>What shows that rows with no valley between them are more than one blob.</summary>
internal enum OverlapEvidence
{
    None,
    Peaks,
    Skewness,
    Gap,
    TwoGaussians,
}
