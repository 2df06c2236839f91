namespace HybridCluster.Cli.Tests;

public class SizeLimitTests : ToolTest
{
    [Fact]
    public void The_limits_reach_the_fit()
    {
        Write("line.csv", "0\n1\n2\n3\n4\n5\n6\n7\n8\n100\n");
        double[] Sizes(string flags) => [.. Numbers(Json($"fit line.csv -k 2 {flags}").GetProperty("sizes")).Order()];
        Assert.Equal([3, 7], Sizes("--min-size 3"));
        Assert.Equal([4, 6], Sizes("--max-size 6"));
        Assert.Equal([5, 5], Sizes("--balanced"));
        AssertRefused("fit line.csv -k 2 --min-size 6", "2 x 6 = 12 rows, but there are 10");
        AssertRefused("fit line.csv -k 2 --method pddp --balanced", "--balanced is for k-means");
    }

    [Fact]
    public void Each_step_is_as_cheap_as_that_of_SciPy()
    {
        const string Python = "/usr/bin/python3";
        Prerequisite.Require(File.Exists(Python) && Finish(Start(Python, ["-c", "import scipy"])).Code == 0, "SciPy");
        string script = Path.Combine(
            Prerequisite.RepositoryRoot,
            "tests",
            "HybridCluster.Cli.Tests",
            "scipy_limits.py"
        );
        var outcome = Finish(Start(Python, [script, Launcher]));
        Assert.True(outcome.Code == 0, outcome.Error);
    }
}
