using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Evaluation;

namespace HybridCluster.Api;

/// <summary>The step of an audit that bounds the best possible cost.</summary>
internal static class AuditBounds
{
    /// <summary>Checks the options of the bound, and returns the method that they ask for.</summary>
    public static BoundMethod Method(AuditOptions options)
    {
        _ = BoundKind.Table[(int)options.Bound];
        if (options.Bound == BoundMethod.Tight && !options.LowerBound)
            throw new InvalidInputException("The tight bound is asked for, but the lower bound is switched off.");
        if (
            options.Bound != BoundMethod.Tight
            && (options.BoundTimeLimit is not null || options.Certificate is not null)
        )
            throw new InvalidInputException("A time limit or a certificate goes only with the tight bound.");
        if (options.BoundTimeLimit < TimeSpan.Zero)
            throw new InvalidInputException("The bound's time limit is negative: give 0 or more, or leave it out.");
        if (options.Certificate is { CanWrite: false })
            throw new InvalidInputException("The certificate's stream cannot be written.");
        if (options.Certificate is not null && MetricObstacle(options.Metric) is { } obstacle)
            throw new InvalidInputException($"{obstacle} So there is no certificate to write.");
        return options.LowerBound ? options.Bound : BoundMethod.None;
    }

    /// <summary>Why there is no tight bound under this metric; null if there is one.</summary>
    public static string? MetricObstacle(Metric metric) =>
        metric.Distance is Euclidean or Cosine
            ? null
            : $"No lower bound is known for the {metric} metric, only for the euclidean and cosine ones.";

    /// <summary>Fills in the report's lower bound. Its cost must be known.</summary>
    public static void Find(Problem all, JudgedRows judged, AuditOptions options, AuditReport report)
    {
        if (report.Bound == BoundMethod.Spectral && all.Distance is Euclidean)
            report.LowerBound = Math.Min(report.Cost, SpectralBound.Of(judged.Problem, report.K));
        if (report.Bound != BoundMethod.Tight)
            return;
        report.BoundNotice = MetricObstacle(report.Metric);
        if (report.BoundNotice is null)
            FindTight(all, judged, options, report);
    }

    private static void FindTight(Problem all, JudgedRows judged, AuditOptions options, AuditReport report)
    {
        var problem = judged.Problem;
        var cosine = problem.Distance.IsSpherical ? new CosineBound(problem) : null;
        double InCostUnits(double squares) => Math.Min(report.Cost, cosine?.Of(squares) ?? squares);

        double spectral = SpectralBound.Of(problem, report.K);
        var tight = new TightBound(problem, report.K)
        {
            TimeLimit = options.BoundTimeLimit,
            Progress = options.BoundProgress,
            KeepsProofs = options.Certificate is not null,
        };

        // For one cluster or one column the quick bound is the best cost. But a certificate cannot hold the proof for
        // one column, so that still needs parts.
        bool isLine = report.K > 1 && SpectralBound.SolvesLine(problem);
        bool needsParts = report.K > 1 && (!isLine || tight.KeepsProofs);
        if (needsParts && report.K <= TightBound.MostClusters)
            tight.Run(judged.Labels);
        else if (needsParts && !isLine)
            report.BoundNotice =
                $"The tight bound cannot help with more than {TightBound.MostClusters} clusters, "
                + "so this is the spectral bound.";
        if (tight.WasCutShort)
            report.BoundNotice = "The search for the bound was cut short. The bound holds, but more time may raise it.";
        report.LowerBound = InCostUnits(Math.Max(spectral, tight.Value));

        if (options.Certificate is not { } stream)
            return;
        using var certificate = new Certificate(stream);
        certificate.AddClaim(
            report.K,
            problem.Distance.IsSpherical,
            isLine ? InCostUnits(tight.Value) : report.LowerBound.Value
        );
        certificate.AddRows(all.Rows, problem.Rows);
        certificate.AddParts(tight.Proofs, problem.Rows);
    }
}
