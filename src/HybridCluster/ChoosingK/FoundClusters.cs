using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Hybrid;

namespace HybridCluster.ChoosingK;

/// <summary>The centres that the search for k found, and the evidence for them.</summary>
/// <param name="Centers">Those of the groups, and then any that far rows have to themselves.</param>
/// <param name="Evidence">Why there are so many.</param>
/// <param name="FarRows">The numbers of the rows that lie far from all others.</param>
internal sealed record FoundClusters(Centers Centers, ClusterEvidence Evidence, int[] FarRows)
{
    private const int RunnersUp = 3;

    /// <summary>
    /// Sets far rows aside, finds the groups that valleys in the density part, and then asks whether those hold groups
    /// that overlap.
    /// </summary>
    public static FoundClusters In(Problem problem, double outlierShare, Rng rng)
    {
        var inliers = outlierShare > 0 ? Outliers.Inliers(problem, outlierShare, rng) : problem;
        List<DensitySample> samples = [new(inliers, rng.Fork(0))];
        try
        {
            var far = new FarRows(samples[0]);
            if (far.Count > 0)
                samples.Add(new(far.Others(), rng.Fork(0)));

            var groups = SeparatedGroups.Find(samples, rng);
            var sample = groups.Sample;
            using var subsample = new Subsample(sample, groups.Parting.Pieces, rng.Fork(3));
            var choice = new KChoice(subsample, groups, rng.Fork(4));

            // With no structure, the fit that the score prefers is only a suggestion.
            var suggested = choice.Chosen.K > 1 ? choice.Chosen : choice.BestScored;
            var centers =
                suggested.K == groups.Count
                    ? sample.CentersOf([.. Enumerable.Range(0, groups.Labels.Length)], groups.Labels, groups.Count)
                    : subsample.CentersOf(suggested.Labels, suggested.K);
            bool willBeTrimmed = far.Weight <= outlierShare * (far.Weight + sample.Distinct.Masses.Sum());
            if (!willBeTrimmed)
                centers = far.AddCenters(centers, sample.Distinct);

            var evidence = Describe(groups, choice, suggested, centers.Count - suggested.K);
            if (!evidence.HasStructure)
                centers = subsample.CentersOf(choice.Chosen.Labels, 1);
            return new(centers, evidence, far.Numbers);
        }
        finally
        {
            samples.ForEach(sample => sample.Dispose());
        }
    }

    // Every k that the caller sees counts the far rows' clusters, as a fit that is given that k would.
    private static ClusterEvidence Describe(
        SeparatedGroups groups,
        KChoice choice,
        ScoredFit suggested,
        int farClusters
    )
    {
        var fits = choice.Fits.FindAll(fit => fit.K > 1);
        var others = fits.Where(fit => fit != suggested).OrderByDescending(fit => fit.Score).Take(RunnersUp);
        return new()
        {
            SeparatedGroups = groups.Count,
            Overlap = choice.Reason,
            FarClusters = farClusters,
            SuggestedK = suggested.K + farClusters,
            RunnersUp = new ValueList<int>([.. others.Select(fit => fit.K + farClusters)]),
            Candidates = new ValueList<CandidateK>([
                .. fits.Select(fit => new CandidateK(fit.K + farClusters, fit.Score)),
            ]),
            Significance = groups.Parting.Weakest.Significance,
            Depth = groups.Parting.Weakest.Depth,
            Threshold = groups.Parting.Threshold,
            Dismissed = groups.Parting.Dismissed,
            Pieces = groups.Pieces,
            RowsExamined = groups.Sample.Distinct.Drawn,
        };
    }
}
