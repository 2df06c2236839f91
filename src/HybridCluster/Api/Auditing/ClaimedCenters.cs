using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Evaluation;
using HybridCluster.Kernels;

namespace HybridCluster.Api;

/// <summary>The centres that another tool gave with its labels, in the space of the scaled rows.</summary>
internal sealed class ClaimedCenters
{
    // For each code of the labelling, its centre.
    private readonly int[] places;

    public ClaimedCenters(Dataset claimed, Labeling given, CallContext context)
    {
        int least = given.Labels[0];
        int greatest = given.Labels[^1];
        int first = greatest < claimed.Rows ? 0 : 1;
        if (claimed.Rows != given.Count && (least < first || greatest - first >= claimed.Rows))
        {
            throw new InvalidInputException(
                FormattableString.Invariant(
                    $"There are {claimed.Rows} claimed centres, but {given.Count} labels from {least} to {greatest}."
                ) + " Give one centre for each label, or labels that number the centres."
            );
        }
        places = new int[given.Count];
        for (int code = 0; code < places.Length; code++)
            places[code] = claimed.Rows == given.Count ? code : given.Labels[code] - first;
        try
        {
            Centers = InitialCenters.Read(claimed, context);
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException(
                refusal.Message.Replace("initial centres", "claimed centres", StringComparison.Ordinal),
                refusal
            );
        }
    }

    public Centers Centers { get; }

    /// <summary>Adds the findings about these centres to the report.</summary>
    public void Judge(JudgedRows judged, Centers best, AuditReport report)
    {
        var problem = judged.Problem;
        var centerDistances = problem.Measure(Centers);
        int[] labels = Array.ConvertAll(judged.Labels, cluster => places[judged.Clusters[cluster]]);
        double worst = 0;
        for (int j = 0; j < best.Count; j++)
            worst = Math.Max(worst, DenseKernels.SquaredDistance(best[j], Centers[places[judged.Clusters[j]]]));
        report.DuplicateCenters = Math.Max(report.DuplicateCenters, RowFindings.Duplicates(Centers));
        report.ClaimedCenterError = Math.Sqrt(worst);
        report.CostAtClaimedCenters = Compensated.Sum(problem.ClusterCosts(centerDistances, labels));
        report.MisassignedByClaimedCenters = RowFindings.Misassigned(
            problem,
            labels,
            NearestSearch.Label(problem, centerDistances),
            (row, center, _) => centerDistances.Distance(row, center)
        );
    }
}
