namespace HybridCluster.Cli.Tests;

public class GenerateTests : ToolTest
{
    [Fact]
    public void Generated_rows_can_be_piped_into_a_fit()
    {
        var json = Json("fit - -k 3 --method pddp --truth class", Succeed("generate intermix -k 3 --rows 200").Output);
        Assert.Equal((200, 15, 1), (json.Number("rows"), json.Number("columns"), json.Number("ari")));
    }

    [Theory]
    [InlineData("intermix -k 4 --spread 0.3 --columns 3 --noise 0.1 --min-size 5")]
    [InlineData("ellipsoid --semi-axes 3,2,0.5")]
    [InlineData("noisy-pair --noise-columns 7 --offset 2")]
    public void The_files_hold_the_librarys_rows_and_classes(string shape)
    {
        var expected = shape[0] switch
        {
            'i' => Synthetic.Intermix(4, 0.3, 50, 3, 0.1, 5, seed: 9),
            'e' => Synthetic.Ellipsoid(50, [3, 2, 0.5], seed: 9),
            _ => Synthetic.NoisyPair(50, 7, 2, seed: 9),
        };
        Assert.Equal(
            expected.Labels,
            Integers(Succeed($"generate {shape} --rows 50 --seed 9 --output rows.npy --labels -").Output)
        );
        Assert.Equal(Values(expected.Data), Values(Load("rows.npy")));
    }
}
