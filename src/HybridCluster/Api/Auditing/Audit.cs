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
    /// <param name="cancellation">
    /// Ends the call with an <see cref="OperationCanceledException"/>. The search for a tight bound, which comes last,
    /// is different: it stops, and the report has the bound that was proved by then.
    /// </param>
    /// <exception cref="InvalidInputException">The data, the labels or an option cannot be used.</exception>
    public static AuditReport Run(
        Dataset data,
        ReadOnlySpan<int> labels,
        AuditOptions? options = null,
        CancellationToken cancellation = default
    ) => Run(data, labels, options ?? new(), null, cancellation);

    /// <summary>
    /// The same, for rows that are scaled and measured as a model's were, if its preprocessing is given.
    /// </summary>
    internal static AuditReport Run(
        Dataset data,
        ReadOnlySpan<int> labels,
        AuditOptions options,
        Preprocessing? known,
        CancellationToken cancellation
    )
    {
        if (options.ClaimedCost is { } claim && !double.IsFinite(claim))
            throw new InvalidInputException("The claimed cost is not a finite number: give one, or leave it out.");
        var given = LabeledData.Check(data, labels, options.Metric, options.Scaling);
        var bound = AuditBounds.Method(options);
        var settings = new RunSettings(options.Threads, null, null, cancellation);
        using var context = known is null
            ? CallContext.ToFit(data, options.Metric, options.Scaling, settings)
            : CallContext.ToApply(data, known, settings);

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
            Bound = bound,
        };

        using (var clustering = Clustering.FromLabels(judged.Problem, judged.Labels, judged.Clusters.Length))
        {
            Examine(clustering, report);
            report.ClaimedCostError = options.ClaimedCost - report.Cost;
            claims?.Judge(judged, clustering.Centers, report);
            if (options.Polish)
                Polish(clustering, judged, labels.ToArray(), given, report);
        }
        AuditBounds.Find(context.Problem, judged, options, report);
        return report;
    }

    // The cost and the faults of the labels, with their best centres.
    private static void Examine(Clustering clustering, AuditReport report)
    {
        var means = new UnroundedMeans(clustering);
        (report.Cost, report.CostError) = means.Cost();
        report.DuplicateCenters = RowFindings.Duplicates(clustering.Centers);
        int[] nearest = clustering.Search.Label();
        report.MisassignedRows = RowFindings.Misassigned(
            clustering.Problem,
            clustering.Labels,
            nearest,
            means.Distance
        );
        report.FragileRows = RowFindings.Fragile(clustering, nearest);
        report.ImprovingMoves = RowFindings.ImprovingMoves(clustering);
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
        if (report.ImprovingMoves is null)
            Lloyd.Run(clustering, rules);
        else
            SingleMoves.Hartigan(clustering, rules);
        clustering.Recenter();
        report.PolishedCost = new UnroundedMeans(clustering).Cost().Cost;
        for (int i = 0; i < clustering.Labels.Length; i++)
            labels[judged.Problem.Rows.Source(i)] = given.Labels[judged.Clusters[clustering.Labels[i]]];
    }
}
