using System.Globalization;

namespace HybridCluster.IO.Tests;

public sealed class NumbersTests
{
    [Fact]
    public void Every_spelling_rounds_as_the_framework_rounds_it()
    {
        var random = new Random(1);
        string[] formats = ["R", "E18", "E5", "F3", "G15", "E30"];
        for (int i = 0; i < 60_000; i++)
        {
            double number =
                i % 2 == 0
                    ? BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0L << 48))
                    : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-25, 25));
            string text = number.ToString(formats[random.Next(formats.Length)], CultureInfo.InvariantCulture);
            char mark = i % 3 == 0 ? ',' : '.';
            Assert.True(Numbers.TryParsePlain(text.Replace('.', mark), mark, out double parsed), text);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), parsed);
        }
    }

    [Theory]
    [InlineData("9007199254740993", 9007199254740992)]
    [InlineData("18446744073709551617", 18446744073709551616.0)]
    [InlineData("1e999999999999", double.PositiveInfinity)]
    [InlineData("1e-999999999999", 0)]
    [InlineData("12,34,567.5", 1234567.5)]
    [InlineData("-$1,200", -1200)]
    [InlineData("12.5-", -12.5)]
    [InlineData("7 %", 0.07)]
    public void Edges_and_decorations_have_their_values(string text, double expected)
    {
        Assert.True(Numbers.TryParse(text, '.', out double value));
        Assert.Equal(expected, value);
    }

    [Fact]
    public void Near_numbers_are_not_numbers()
    {
        foreach (
            string text in (string[])
                [
                    "-",
                    ".",
                    "e5",
                    "1e",
                    "1e+",
                    "1.2.3",
                    "1,23",
                    "0,123",
                    "1,2345",
                    "1 2",
                    "--1",
                    "(-1)",
                    "0x10",
                    "1-2",
                    "2024-01-31",
                    "1/2",
                    "$",
                    "%",
                    "3d5",
                    "1,000 000",
                    "12 kg",
                ]
        )
            Assert.False(Numbers.TryParse(text, '.', out _), text);
    }
}
