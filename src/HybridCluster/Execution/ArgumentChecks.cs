using System.Globalization;

namespace HybridCluster;

/// <summary>The refusal of a number that is out of range.</summary>
internal static class ArgumentChecks
{
    public static void Require(bool holds, string name, double value, string rule)
    {
        if (!holds)
            throw Refusal(name, value, rule);
    }

    public static InvalidInputException Refusal(string name, double value, string rule) =>
        new($"The {name} is {value.ToString(CultureInfo.InvariantCulture)}, but it must be {rule}.");
}
