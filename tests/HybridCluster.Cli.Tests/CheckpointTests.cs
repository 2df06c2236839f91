namespace HybridCluster.Cli.Tests;

public class CheckpointTests : ToolTest
{
    private const int Restarts = 300;

    [Fact]
    public void A_killed_fit_goes_on_to_the_result_of_an_unbroken_one()
    {
        string line =
            $"fit shops.csv -k 20 --method lloyd --restarts {Restarts} --checkpoint fit.checkpoint --labels labels.txt";
        var process = Start(Launcher, $"{line} --checkpoint-every 0".Split(' '));
        SpinWait.SpinUntil(() =>
            process.HasExited || new FileInfo(PathOf("fit.checkpoint")) is { Exists: true, Length: > 1000 }
        );
        process.Kill();
        Assert.NotEqual(0, Finish(process).Code);

        AssertRefused($"{line} --seed 1", "other data, options or ranks");
        Succeed(line);
        Assert.Equal(
            KMeans.Fit(Shops, 20, new() { Refinement = Refinement.Lloyd, Restarts = Restarts }).Labels,
            Integers(Read("labels.txt"))
        );
        Assert.DoesNotContain("fit.checkpoint", FileNames);
    }

    [Theory]
    [InlineData("shops.csv", "overwrite the input")]
    [InlineData("a.txt --labels a.txt", "another output")]
    [InlineData("-", "an ordinary file")]
    [InlineData("notes.txt", "not a HybridCluster checkpoint")]
    public void A_checkpoint_takes_the_place_of_no_other_file(string flags, string words)
    {
        Write("notes.txt", "mine");
        AssertRefused($"fit shops.csv -k 2 --checkpoint {flags}", words);
        Assert.Equal(["notes.txt", "shops.csv"], FileNames);
    }
}
