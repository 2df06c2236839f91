using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace HybridCluster.Api;

/// <summary>An audit's findings in words.</summary>
internal static class AuditText
{
    // A bound below this share of the cost says nothing.
    private const double LeastTellingBound = 1e-3;

    public static string Report(AuditReport report)
    {
        var text = new StringBuilder();
        void Line(string name, object? finding, FormattableString value)
        {
            if (finding is not null)
                text.Append(name.PadRight(28)).Append(Invariant(value)).Append('\n');
        }

        string shape = $"{Count(report.Rows, "row")}, {Count(report.Columns, "column")}, {Count(report.K, "cluster")}";
        Line("Data", report, $"{shape}, {report.Metric}");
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
        var sentences = new List<string> { Level(report) };
        if (report.EmptyClusters > 0)
            sentences.Add($"It has {Count(report.EmptyClusters, "empty cluster")}.");
        if (report.DuplicateCenters > 0)
            sentences.Add($"It has {Count(report.DuplicateCenters, "duplicate centre")}.");
        if (WrongClaim(report) is { } claim)
            sentences.Add(claim);
        if (report.Level != AuditLevel.Optimal)
        {
            if (report.PolishedCost is { } polished && polished < report.Cost)
                sentences.Add($"A polish gains {Share(report.Cost - polished, report)}.");
            if (RoomLeft(report) is { } room)
                sentences.Add(room);
        }
        if (report.BoundNotice is { } notice)
            sentences.Add(notice);
        return string.Join(' ', sentences);
    }

    /// <summary>"at most 4.4% above the best possible"; null if the bound says nothing.</summary>
    public static string? Excess(double cost, double bound)
    {
        if (bound <= LeastTellingBound * cost)
            return null;

        // Two digits, or whole percents, rounded up so that the statement holds.
        double percent = Math.Max(100 * (cost - bound) / bound, 1e-7);
        int decimals = Math.Max(0, 1 - (int)Math.Floor(Math.Log10(percent)));
        double scale = Math.Pow(10, decimals);
        return Invariant($"at most {Math.Ceiling(percent * scale) / scale:0.########}% above the best possible");
    }

    private static string Level(AuditReport report) =>
        report.Level switch
        {
            AuditLevel.None => $"Not converged: a nearer centre exists for {Count(report.MisassignedRows, "row")}.",
            AuditLevel.Lloyd when report.ImprovingMoves > 0 => "A Lloyd minimum, but not a Hartigan minimum: "
                + $"{Count(report.ImprovingMoves.Value, "row")} would lower the cost by moving alone.",
            AuditLevel.Lloyd => "A Lloyd minimum: every row has its nearest centre.",
            AuditLevel.Hartigan => "A Hartigan minimum: no row would lower the cost by moving alone.",
            _ => $"Optimal: no clustering into {Count(report.K, "cluster")} costs less.",
        };

    private static string? WrongClaim(AuditReport report)
    {
        double error = report.ClaimedCostError ?? 0;
        if (Math.Abs(error) <= Math.Max(report.CostError ?? 0, 1e-9 * report.Cost))
            return null;
        string amount = report.Cost > 0 ? $" by {Share(Math.Abs(error), report)}" : "";
        return $"The claimed cost is too {(error > 0 ? "high" : "low")}{amount}.";
    }

    // What the lower bound leaves to be gained.
    private static string? RoomLeft(AuditReport report)
    {
        if (report.LowerBound is not { } bound)
            return null;
        if (report.Bound == BoundMethod.Tight && Excess(report.Cost, bound) is { } excess)
            return $"The cost is {excess}.";
        if (report.Columns == 1 && bound > 0 && report.Metric == Metric.Euclidean)
            return $"The best clustering gains {Share(report.Cost - bound, report)}.";
        if (bound > LeastTellingBound * report.Cost)
            return $"No clustering can gain more than {Share(report.Cost - bound, report)}.";
        return null;
    }

    private static string Count(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    private static string Share(double part, AuditReport report)
    {
        double percent = part / report.Cost * 100;
        return percent.ToString(percent < 100 ? "G3" : "F0", CultureInfo.InvariantCulture) + "%";
    }
}
