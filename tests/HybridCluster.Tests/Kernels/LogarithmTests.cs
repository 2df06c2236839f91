using System.Runtime.Intrinsics;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Tests;

public class LogarithmTests
{
    [Fact]
    public void It_is_within_a_unit_in_the_last_place_of_the_runtimes()
    {
        var rng = new Rng(1);
        for (int draw = 0; draw < 100_000; draw++)
        {
            double anywhere = Math.ScaleB(1 + rng.NextDouble(), rng.Next(2097) - 1074);
            double nearOne = 1 + Math.ScaleB(rng.NextDouble() - 0.5, -rng.Next(50));
            var x = Vector256.Create(anywhere, nearOne, 0.5 + rng.NextDouble(), 4 * rng.NextDouble());
            var found = Logarithm.Of(x);
            for (int lane = 0; lane < 4; lane++)
            {
                double expected = Math.Log(x[lane]);
                Assert.InRange(found[lane], Math.BitDecrement(expected), Math.BitIncrement(expected));
                Assert.Equal(found[lane], Logarithm.Of(x[lane]));
            }
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, double.NegativeInfinity)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData(-1, double.NaN)]
    [InlineData(double.NegativeInfinity, double.NaN)]
    [InlineData(double.NaN, double.NaN)]
    public void Special_values_have_the_usual_logarithms(double x, double expected) =>
        Assert.Equal(expected, Logarithm.Of(x));
}
