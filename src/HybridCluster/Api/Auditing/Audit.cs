using HybridCluster.Api;
using HybridCluster.Distances;
using HybridCluster.Evaluation;
using HybridCluster.Refinements;

namespace HybridCluster;

/// <summary>
/// Judges a clustering from any tool: its true cost, whether it has converged, and how much better one could be.
/// </summary>
public static class Audit
{
    /// <summary>
    /// Audits labels. It takes a few passes over the rows, apart from the polish and the lower bound, and does not copy
    /// them.
    /// </summary>
    /// <param name="data">The rows.</param>
    /// <param name="labels">Each row's cluster, as any integer; -1 leaves a row out.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data, the labels or an option cannot be used.</exception>
    public static AuditReport Run(
        Dataset data,
        ReadOnlySpan<int> labels,
        AuditOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        if (options.ClaimedCost is { } claim && !double.IsFinite(claim))
            throw new InvalidInputException("The claimed cost is not a finite number: give one, or leave it out.");
        using var context = LabeledData.Open(
            data,
            labels,
            options.Metric,
            options.Scaling,
            new(options.Threads, null, null, cancellation),
            out var given
        );
        var judged = JudgedRows.Of(context.Problem, given);
        var claims = options.ClaimedCenters is { } centers ? new ClaimedCenters(centers, given, context) : null;
        int k = claims?.Centers.Count ?? given.Count;
        var report = new AuditReport(options.Metric)
        {
            Rows = data.Rows,
            Columns = data.Columns,
            K = k,
            LeftOutRows = data.Rows - judged.Labels.Length,
            EmptyClusters = k - judged.Clusters.Length,
        };

        using var clustering = Clustering.FromLabels(judged.Problem, judged.Labels, judged.Clusters.Length);
        var means = new UnroundedMeans(clustering);
        (report.Cost, report.CostError) = means.Cost();
        report.ClaimedCostError = options.ClaimedCost - report.Cost;
        report.DuplicateCenters = Math.Max(
            RowFindings.Duplicates(clustering.Centers),
            claims is null ? 0 : RowFindings.Duplicates(claims.Centers)
        );
        claims?.Judge(judged, clustering.Centers, report);

        int[] nearest = clustering.Search.Label();
        report.MisassignedRows = RowFindings.Misassigned(judged.Problem, judged.Labels, nearest, means.Distance);
        report.FragileRows = RowFindings.Fragile(clustering, nearest);
        report.ImprovingMoves = RowFindings.ImprovingMoves(clustering);
        if (options.LowerBound && judged.Problem.Distance is Euclidean)
            report.LowerBound = Math.Min(report.Cost, CostFloor.Of(judged.Problem, k));
        if (options.Polish)
            Polish(clustering, judged, labels.ToArray(), given, report);
        return report;
    }

    private static void Polish(
        Clustering clustering,
        JudgedRows judged,
        int[] labels,
        Labeling given,
        AuditReport report
    )
    {
        report.PolishedCost = report.Cost;
        report.PolishedLabels = labels;
        if (report.MisassignedRows == 0 && report.ImprovingMoves is null or 0)
            return;
        var rules = new StopRules(new KMeansOptions().MaxIterations);
        _ = report.ImprovingMoves is null ? Lloyd.Run(clustering, rules) : SingleMoves.Hartigan(clustering, rules);
        clustering.Recenter();
        report.PolishedCost = new UnroundedMeans(clustering).Cost().Cost;
        for (int i = 0; i < clustering.Labels.Length; i++)
            labels[judged.Problem.Rows.Source(i)] = given.Labels[judged.Clusters[clustering.Labels[i]]];
    }
}
