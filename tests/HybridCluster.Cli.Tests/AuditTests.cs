namespace HybridCluster.Cli.Tests;

public class AuditTests : ToolTest
{
    // Slonim, Aharoni and Crammer's example: with -5 and the zeros together it is a Lloyd minimum, which the move of
    // any of them improves.
    public AuditTests() => Write("line.csv", "x\n-5\n0\n0\n0\n0\n0\n1\n");

    [Theory]
    [InlineData("lloyd", 0)]
    [InlineData("hartigan", 1)]
    public void A_required_level_decides_the_exit_code(string level, int code)
    {
        var outcome = Run($"audit line.csv - --require {level}", "b\nb\nb\nb\nb\nb\na\n");
        Assert.Equal(code, outcome.Code);
        Assert.Contains(
            "Verdict: A Lloyd minimum, but not a Hartigan minimum",
            outcome.Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Claims_are_judged_and_the_polished_labels_keep_their_numbers()
    {
        Write("centers.csv", "x\n-1\n1\n");
        var json = Json(
            "audit line.csv - --centers centers.csv --cost 20 --polished better.txt",
            "1\n1\n1\n1\n1\n1\n2\n"
        );
        string[] names =
        [
            "cost",
            "misassigned_rows",
            "improving_moves",
            "lower_bound",
            "claimed_cost_error",
            "claimed_center_error",
            "cost_at_claimed_centers",
        ];
        double[] expected = [125 / 6.0, 0, 6, 5 / 6.0, -5 / 6.0, 1 / 6.0, 21];
        Assert.Equal(expected, names.Select(name => json.Number(name)), (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Contains(
            Read("better.txt").Replace("\n", "", StringComparison.Ordinal),
            (string[])["1222222", "2111111"]
        );
    }

    [Fact]
    public void The_tools_own_table_passes_with_its_dropped_rows()
    {
        Write("gaps.csv", Read("shops.csv").Replace(",60,", ",,", StringComparison.Ordinal));
        var fit = Json("fit gaps.csv -k 7 --method hartigan --missing drop --scale zscore --output out.csv");
        var audit = Json("audit out.csv out.csv --ignore cluster --missing drop --scale zscore --require hartigan");
        Assert.True(fit.Number("dropped_rows") > 0);
        Assert.Equal(fit.Number("cost"), audit.Number("cost"), 1e-9);
    }

    [Theory]
    [InlineData("0\n0\n0\n1\n1\nNA\nnan\n", 2)]
    [InlineData("EU\nEU\nEU\nEU\nEU\nNA\nNA\n", 0)]
    public void NA_is_no_label_among_integers_and_a_name_among_names(string labels, int leftOut)
    {
        var json = Json("audit line.csv -", labels);
        Assert.Equal((2, leftOut), (json.Number("k"), json.Number("left_out_rows")));
    }

    [Fact]
    public void The_verdict_passes_over_a_bound_too_weak_to_say_anything()
    {
        Write("thin.csv", "x,y\n0,0\n100,0.1\n200,0.1\n300,0\n");
        Assert.EndsWith(
            "moving alone.",
            Run("audit thin.csv -", "0\n0\n1\n1\n").Output.TrimEnd(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Labels_for_other_rows_are_refused()
    {
        Write("labels.txt", "0\n1\n");
        AssertRefused("audit line.csv labels.txt", "it has 2 labels, but the data have 7 rows");
        Write("series.csv", "0\n1\n1\n1\n1\n1\n0\n0\n");
        AssertRefused("audit line.csv series.csv", "the 0 that pandas writes");
    }
}
