namespace HybridCluster.Cli.Tests;

public class UsageTests : ToolTest
{
    [Theory]
    [InlineData("", "A command is needed")]
    [InlineData("fitt shops.csv", "Did you mean fit?")]
    [InlineData("fit", "DATA is missing")]
    [InlineData("fit shops.csv --lables a.txt", "Did you mean --labels?")]
    [InlineData("fit shops.csv --labels --json", "--labels needs a value")]
    [InlineData("fit shops.csv -k 2 -k 3", "more than once")]
    [InlineData("fit shops.csv -k three", "-k is \"three\", but it must be a whole number")]
    [InlineData("fit shops.csv -k 0", "1 or more")]
    [InlineData("fit shops.csv -k 401", "k is 401, but the data have only 400 rows")]
    [InlineData("fit shops.csv --tol 0,1", "such as 0.05")]
    [InlineData("fit shops.csv --scale standard", "one of none, zscore")]
    [InlineData("fit shops.csv --init kmeans", "a file that exists, or one of kmeans++")]
    [InlineData("fit shops.csv --batch-size 9", "needs --method minibatch")]
    [InlineData("fit shops.csv --linkage tree.csv", "needs a method that builds a tree")]
    [InlineData("fit shops.csv --method pddp --restarts 2", "--restarts is for k-means")]
    [InlineData("fit shops.csv --method pddp --directions 4", "that uses random directions")]
    [InlineData("fit shops.csv --method depddp --multimodal-share 0.2", "needs --stop directions")]
    [InlineData("fit shops.csv --method pddp --metric cosine", "cosine")]
    [InlineData("fit shops.csv -k 3 --split 3", "one of the clusters 0 to 2")]
    [InlineData("fit shops.csv --report shops.pdf", "ends in .html")]
    [InlineData("fit absent.csv", "absent.csv")]
    [InlineData("sweep shops.csv -k 5", "such as 2-12")]
    public void Mistakes_are_named(string line, string words) => AssertRefused(line, words);

    [Theory]
    [InlineData("fit")]
    [InlineData("predict")]
    [InlineData("sweep")]
    [InlineData("audit")]
    [InlineData("generate intermix")]
    public void The_manual_names_every_option_of_the_help(string command)
    {
        string help = Succeed($"{command} --help").Output;
        string manual = File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "docs", "tool.md"));
        string[] options =
        [
            .. help.Split('\n')
                .Where(line => line.StartsWith("  -", StringComparison.Ordinal))
                .Select(line => line.Split(' ')[2]),
        ];
        Assert.NotEmpty(options);
        Assert.All(options, option => Assert.Matches($"`{option}[ `]", manual));
        Assert.All(help.Split('\n'), line => Assert.True(line.Length <= 100, line));
    }

    [Fact]
    public void Lists_of_columns_add_up_and_may_quote_a_comma()
    {
        var json = Json("fit - -k 1 --ignore \"a,b\",c --ignore 4", "\"a,b\",c,d,e\n1,2,3,4\n");
        Assert.Equal("[\"d\"]", json.GetProperty("column_names").GetRawText());
    }

    [Fact]
    public void A_refusal_of_the_library_names_the_files_line_and_column()
    {
        Write("counts.csv", "id,a,b\nx,,1\ny,1,1\nz,1,-2\n");
        AssertRefused("fit counts.csv -k 1 --metric kl --missing drop", "counts.csv, line 4, column 3 (\"b\"): ");
    }

    [Fact]
    public void The_instruction_set_can_be_forced_and_a_wrong_setting_is_an_error()
    {
        Assert.Contains(
            "\"isa\": \"scalar\"",
            Run("info --json", "", ("HYBRIDCLUSTER_ISA", "scalar")).Output,
            StringComparison.Ordinal
        );
        Assert.Equal(2, Run("info", "", ("HYBRIDCLUSTER_ISA", "mmx")).Code);
        Assert.Equal(
            2,
            Run("fit shops.csv -k 1 --labels labels.txt", "", ("HYBRIDCLUSTER_LAPACK", PathOf("absent.so"))).Code
        );
        Assert.Equal(["shops.csv"], FileNames);
    }
}
