using HybridCluster.Api;

namespace HybridCluster.Cli;

/// <summary>fit --certify: proves how near the result is to the best possible.</summary>
internal sealed class Certifier
{
    private static readonly Flag Wanted = new(
        "--certify",
        null,
        "Prove how near the cost is to the best possible, as 'audit --bound tight' does."
    );

    private readonly Arguments arguments;
    private readonly TimeSpan? timeLimit;
    private double cost;

    /// <summary>Checks the options, before the work starts.</summary>
    public Certifier(Arguments arguments)
    {
        this.arguments = arguments;
        timeLimit = TightBoundRun.ReadTimeLimit(arguments);
        if (!arguments.Has(Wanted))
            arguments.Forbid($"needs {Wanted.Name}.", TightBoundRun.Seconds);
    }

    public static Flag[] Flags => [Wanted, TightBoundRun.Seconds];

    /// <summary>The audit that was made, if any.</summary>
    public AuditReport? Audit { get; private set; }

    // The audit's cost, which holds the bound down, may be above the fit's by rounding.
    private double? Bound => Audit?.LowerBound is { } bound ? Math.Min(bound, cost) : null;

    /// <summary>A bound that cannot be had must not cost the user the clustering, so it is only a notice.</summary>
    public void Take(LoadedData loaded, ClusteringResult result)
    {
        if (!arguments.Has(Wanted))
            return;
        var model = result.Model;
        if (AuditBounds.MetricObstacle(model.Metric) is { } obstacle)
        {
            Terminal.Notice(obstacle);
            return;
        }
        var options = new AuditOptions
        {
            Metric = model.Metric,
            Scaling = model.Scaling,
            Polish = false,
            BoundTimeLimit = timeLimit,
            Threads = arguments.Integer(CommonFlags.Threads) ?? 0,
        };
        try
        {
            cost = result.Cost;
            Audit = TightBoundRun.Run(loaded, result.Labels, options, model.Preprocessing, arguments.Cancellation);
        }
        catch (OperationCanceledException) when (!arguments.Cancellation.IsCancellationRequested)
        {
            Terminal.Notice("Interrupted before any bound was proved.");
        }
        if (Audit?.BoundNotice is { } notice)
            Terminal.Notice(notice);
    }

    public void AddTo(Json json)
    {
        if (arguments.Has(Wanted))
            json.Add("lower_bound", Bound);
    }

    public void AddTo(Sheet sheet)
    {
        if (Bound is not { } bound)
            return;
        string? excess = cost - bound <= 1e-9 * cost ? "the best possible" : AuditText.Excess(cost, bound);
        sheet.Line("Lower bound", Sheet.Number(bound, 8) + (excess is null ? "" : $", so the cost is {excess}"));
    }
}
