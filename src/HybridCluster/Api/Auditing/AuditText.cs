using System.Globalization;
using System.Text;

namespace HybridCluster.Api;

/// <summary>An audit's findings in words.</summary>
internal static class AuditText
{
    public static string Report(AuditReport report)
    {
        var text = new StringBuilder();
        void Line(string name, object? finding, FormattableString value)
        {
            if (finding is not null)
                text.Append(name.PadRight(28)).Append(Invariant(value)).Append('\n');
        }

        Line(
            "Data",
            report,
            $"{Count(report.Rows, "row")}, {Count(report.Columns, "column")}, {Count(report.K, "cluster")}, {report.Metric}"
        );
        Line("Rows left out", report.LeftOutRows > 0 ? report : null, $"{report.LeftOutRows}");
        Line("Cost", report, $"{report.Cost:R}");
        Line("  its error, at most", report.CostError, $"{report.CostError:G2}");
        Line("Error of the claimed cost", report.ClaimedCostError, $"{report.ClaimedCostError:G3}");
        Line("Error of claimed centres", report.ClaimedCenterError, $"{report.ClaimedCenterError:G3} at most");
        Line("  cost with them", report.CostAtClaimedCenters, $"{report.CostAtClaimedCenters:R}");
        Line("  rows nearer to another", report.MisassignedByClaimedCenters, $"{report.MisassignedByClaimedCenters}");
        Line("Rows with a nearer centre", report, $"{report.MisassignedRows}");
        Line("Rows that gain by moving", report.ImprovingMoves, $"{report.ImprovingMoves}");
        Line("Rows float32 could flip", report.FragileRows, $"{report.FragileRows}");
        Line("Empty clusters", report, $"{report.EmptyClusters}");
        Line("Duplicate centres", report, $"{report.DuplicateCenters}");
        Line("Cost after a polish", report.PolishedCost, $"{report.PolishedCost:R}");
        Line("Lower bound on any cost", report.LowerBound, $"{report.LowerBound:G12}");
        return text.Append("\nVerdict: ").Append(Verdict(report)).ToString();
    }

    public static string Verdict(AuditReport report)
    {
        var sentences = new List<string>
        {
            report.Level switch
            {
                AuditLevel.None => $"Not converged: a nearer centre exists for {Count(report.MisassignedRows, "row")}.",
                AuditLevel.Lloyd when report.ImprovingMoves is > 0 and int moves =>
                    $"A Lloyd minimum, but not a Hartigan minimum: {Count(moves, "row")} would lower the cost by moving alone.",
                AuditLevel.Lloyd => "A Lloyd minimum: every row has its nearest centre.",
                AuditLevel.Hartigan => "A Hartigan minimum: no row would lower the cost by moving alone.",
                _ => $"Optimal: no clustering into {Count(report.K, "cluster")} costs less.",
            },
        };
        if (report.EmptyClusters > 0)
            sentences.Add($"It has {Count(report.EmptyClusters, "empty cluster")}.");
        if (report.DuplicateCenters > 0)
            sentences.Add($"It has {Count(report.DuplicateCenters, "duplicate centre")}.");
        if (
            report.ClaimedCostError is { } error
            && Math.Abs(error) > Math.Max(report.CostError ?? 0, 1e-9 * report.Cost)
        )
            sentences.Add(
                $"The claimed cost is too {(error > 0 ? "high" : "low")}{(report.Cost > 0 ? $" by {Share(Math.Abs(error), report)}" : "")}."
            );
        if (report.Level != AuditLevel.Optimal && report.Cost - report.PolishedCost is > 0 and double gain)
            sentences.Add($"A polish gains {Share(gain, report)}.");

        // A bound that allows a gain of "100%" says nothing.
        if (report.Level != AuditLevel.Optimal && report.LowerBound > (report.Columns == 1 ? 0 : 1e-3 * report.Cost))
            sentences.Add(
                $"{(report.Columns == 1 ? "The best clustering gains" : "No clustering can gain more than")} {Share(report.PossibleGain!.Value, report)}."
            );
        return string.Join(' ', sentences);
    }

    private static string Count(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    private static string Share(double part, AuditReport report)
    {
        double percent = part / report.Cost * 100;
        return percent.ToString(percent < 100 ? "G3" : "F0", CultureInfo.InvariantCulture) + "%";
    }

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
