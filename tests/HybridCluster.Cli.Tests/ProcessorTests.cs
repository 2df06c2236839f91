using System.Text.Json;

namespace HybridCluster.Cli.Tests;

/// <summary>The runtime is told to do without some instructions, as on an older processor.</summary>
public class ProcessorTests : ToolTest
{
    [Theory]
    [InlineData("kl")]
    [InlineData("itakura-saito")]
    public void Logarithms_give_the_same_bits_without_fused_or_vector_instructions(string metric)
    {
        var random = new Random(1);
        string Line() => string.Join(',', Enumerable.Range(0, 5).Select(_ => random.Next(1, 1000)));
        Write("counts.csv", string.Join('\n', Enumerable.Range(0, 300).Select(_ => Line())));

        // Small clusters, so that a cost shows the last bit of a distance.
        double[] Costs(params (string, string)[] environment)
        {
            var outcome = Run($"fit counts.csv -k 100 --method hartigan --metric {metric} --json", "", environment);
            return Numbers(JsonElement.Parse(outcome.Output).GetProperty("cluster_costs"));
        }

        double[] usual = Costs();
        Assert.Equal(usual, Costs(("DOTNET_EnableAVX2", "0")));
        Assert.Equal(usual, Costs(("DOTNET_EnableHWIntrinsic", "0")));
    }
}
