using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using HybridCluster.Api;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Divisive;
using HybridCluster.Hybrid;

namespace HybridCluster.Tests;

/// <summary>The public names, the C header and the docs must list just what the tables of choices declare.</summary>
public class ChoiceTests
{
    private static readonly Dictionary<string, Option> Options = new()
    {
        ["--metric"] = new(MetricKind.Table.All, typeof(Metric), "HC_METRIC_", "library.md", IsStored: true),
        ["--scale"] = new(ScalingKind.Table.All, typeof(Scaling), "HC_SCALING_", "library.md", IsStored: true),
        ["--init"] = new(SeedingKind.Table.All, typeof(Seeding), "HC_SEEDING_", "library.md"),
        ["--method"] = new(RefinementKind.Table.All, typeof(Refinement), "HC_REFINEMENT_", "library.md"),
        ["--effort"] = new(EffortKind.Table.All, typeof(Effort), "HC_EFFORT_", "library.md"),
        ["--bound"] = new(BoundKind.Table.All, typeof(BoundMethod), "HC_BOUND_", "audit.md"),
        ["--choose"] = new(LeafChoiceKind.Table.All, typeof(LeafChoice), "HC_CHOICE_", "trees.md"),
        ["--split-rule"] = new(SplitRuleKind.Table.All, typeof(SplitRule), "HC_SPLIT_", "trees.md"),
        ["--split-start"] = new(SplitStartKind.Table.All, typeof(SplitStart), "HC_START_", "trees.md"),
        ["--stop"] = new(SplitStopKind.Table.All, typeof(SplitStop), "HC_STOP_(?!REASON_)", "trees.md"),
    };

    public static TheoryData<string> Flags => [.. Options.Keys];

    [Theory]
    [MemberData(nameof(Flags))]
    public void The_public_names_the_header_and_the_docs_agree_with_the_declarations(string flag)
    {
        var option = Options[flag];
        var members = Members(option.Type);
        var constants = Constants(option.Prefix);
        Assert.Distinct(option.Declared.Select(choice => choice.Name));
        Assert.Equal(option.Declared.Select(choice => choice.Number).Order(), members.Keys.Order());
        Assert.Equal(option.Declared.Select(choice => choice.Number).Order(), constants.Keys.Order());

        string toolRow = Text("docs/tool.md")
            .Split('\n')
            .First(line => line.StartsWith($"| `{flag} ", StringComparison.Ordinal));
        foreach (var choice in option.Declared)
        {
            string member = members[choice.Number];
            Assert.Contains(Letters(constants[choice.Number]), new[] { Letters(member), Letters(choice.Name) });
            Assert.Matches($@"[`.]{member}[`(]", Text($"docs/{option.Page}"));
            if (choice != MetricKind.Bregman)
                Assert.Contains($"`{choice.Name}`", toolRow);
            if (option.IsStored)
                Assert.Contains($"`{choice.Name}`", Text("docs/model-file.md"));
        }
    }

    [Fact]
    public void The_metrics_of_the_first_release_keep_their_numbers() =>
        Assert.Equal(
            ["euclidean", "cosine", "manhattan", "kl", "itakura-saito", "mahalanobis", "bregman"],
            Enumerable.Range(0, 7).Select(number => MetricKind.Table[number].Name)
        );

    private static Dictionary<int, string> Members(Type type)
    {
        if (type.IsEnum)
            return Enum.GetNames(type).ToDictionary(name => (int)Enum.Parse(type, name));
        var metrics = type.GetProperties(BindingFlags.Public | BindingFlags.Static)
            .ToDictionary(property => ((Metric)property.GetValue(null)!).Kind.Number, property => property.Name);
        metrics.Add(MetricKind.Bregman.Number, nameof(Metric.Bregman));
        return metrics;
    }

    private static Dictionary<int, string> Constants(string prefix) =>
        Regex
            .Matches(Text("native-interop/include/hybridcluster.h"), $@"\b{prefix}(\w+) = (\d+)")
            .ToDictionary(
                match => int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture),
                match => match.Groups[1].Value
            );

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static string Text(string path) => File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, path));

    private sealed record Option(NamedChoice[] Declared, Type Type, string Prefix, string Page, bool IsStored = false);
}
