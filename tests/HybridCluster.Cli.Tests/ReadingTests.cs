using HybridCluster.IO;

namespace HybridCluster.Cli.Tests;

public class ReadingTests : ToolTest
{
    [Theory]
    [InlineData("x,y\n1,\n2,3\n", "ReadOptions.Missing = MissingValues.Drop to", "use --missing drop to")]
    [InlineData("0,1,2\n5,6,7\n", "ReadOptions.Header = true or", "Give --header yes or --header no;")]
    [InlineData("x;y\n1.234;5\n", "ReadOptions.DecimalMark = '.'", "Give --decimal . or --decimal , to")]
    [InlineData("x\n1,5\n2,5\n", "ReadOptions.Separator = ';'", "Give --separator \";\" for one")]
    [InlineData("x,y\n1,2\n3,4\n5,?!\n", "with ReadOptions.Ignore.", "with --ignore.")]
    public void A_refusal_names_properties_in_a_program_and_flags_in_the_tool(string text, string property, string flag)
    {
        Write("data.csv", text);
        string message = Assert.Throws<InvalidInputException>(() => DataFile.Read(PathOf("data.csv"))).Message;
        Assert.Contains(property, message, StringComparison.Ordinal);
        Assert.DoesNotContain("--", message, StringComparison.Ordinal);
        AssertRefused("fit data.csv -k 1", flag);
    }

    [Fact]
    public void The_tool_expands_wildcards_and_guards_what_they_match()
    {
        Directory.CreateDirectory(PathOf("day=1"));
        Write("day=1/part-b.csv", "x\n9\n");
        Write("day=1/part-a.csv", "x\n1\n2\n");
        Write("day=1/.part-a.csv", "not a shard");
        Succeed("fit day=?/*part-*.csv -k 1 --output all.csv");
        Assert.Equal("x,cluster\n1,0\n2,0\n9,0\n", Read("all.csv"));
        AssertRefused("fit day=1/*.csv -k 1 --output day=1/part-b.csv", "overwrite the input");
        AssertRefused("fit absent-*.csv -k 1", "There is no file \"absent-*.csv\"");
    }

    [Theory]
    [InlineData("--missing-value -200 --missing-value n.d. --missing-value=-99")]
    [InlineData("--missing-value=-200,0 --missing-value -99,n.d.")]
    public void Marks_for_missing_values_add_up(string flags)
    {
        var json = Json($"fit - -k 1 --missing drop {flags}", "x;y\n1,5;2\n-200;3\n4;-99,0\n5;n.d.\n");
        Assert.Equal([1.5, 2], Numbers(json.GetProperty("centers")));
    }

    [Fact]
    public void The_summary_of_a_wide_table_names_what_sets_each_cluster_apart()
    {
        // Cluster j is raised in column 10 j + 3 alone.
        var rows = Enumerable
            .Range(0, 12)
            .Select(i => Enumerable.Range(0, 30).Select(c => c == i % 3 * 10 + 3 ? 9 : 0));
        string header = string.Join(',', Enumerable.Range(0, 30).Select(c => $"c{c}"));
        string summary = Succeed(
            "fit - -k 3",
            $"{header}\n{string.Join('\n', rows.Select(row => string.Join(',', row)))}"
        ).Output;
        Assert.Contains("  c3 9 (3), c13 0 (3), c23 0 (3)\n", summary, StringComparison.Ordinal);
        Assert.Contains("  c23 9 (3), c3 0 (3), c13 0 (3)\n", summary, StringComparison.Ordinal);
    }

    [Fact]
    public void A_notice_names_flags()
    {
        Write("data.csv", string.Concat(Enumerable.Range(0, 40).Select(i => $"{i},{i % 2}.5\n")));
        string notices = Succeed("fit data.csv -k 1").Error;
        Assert.Contains("--ignore 1.", notices, StringComparison.Ordinal);
        Assert.Contains("--scale zscore", notices, StringComparison.Ordinal);
    }
}
