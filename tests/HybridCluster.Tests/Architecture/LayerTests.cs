using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace HybridCluster.Tests;

/// <summary>The library's folders depend on each other one way only, as docs/architecture.md draws it.</summary>
public partial class LayerTests
{
    // From the bottom up. A folder may use those on earlier lines, and no other.
    private static readonly string[][] Layers =
    [
        ["Kernels"],
        ["Execution"],
        ["Data"],
        ["Distances"],
        ["Assignment"],
        ["Spectral"],
        ["Refinements"],
        ["Seedings"],
        ["Divisive"],
        ["Hybrid"],
        ["ChoosingK", "Evaluation"],
        ["Storage"],
        ["Api"],
    ];

    private static readonly string Library = Path.Combine(Prerequisite.RepositoryRoot, "src", "HybridCluster");

    private static readonly Source[] Sources = [.. ReadSources()];

    [Fact]
    public void CompiledCodeUsesOnlyLowerLayers()
    {
        // Public types share one namespace, so their folders are known from the files that declare them.
        var homes = Sources
            .SelectMany(source => Captures(TypeDeclaration(), source.Text).Select(type => (type, source.Folder)))
            .ToLookup(home => home.type, home => home.Folder);
        string FolderOf(IType type)
        {
            if (type.Namespace.FullName != "HybridCluster")
                return type.Namespace.FullName.Split('.')[1];
            string outermost = type.FullName.Split('.', '+', '`', '[', '&', '*')[1];
            return homes[outermost].Distinct().Single();
        }

        var edges = Edges(typeof(KMeans).Assembly).Where(edge => IsOurs(edge.User) && IsOurs(edge.Used)).ToList();
        Assert.Contains(edges, edge => FolderOf(edge.User) == "Api" && edge.Used.Name == nameof(Metric));
        AssertNone(
            from edge in edges
            where !MayUse(FolderOf(edge.User), FolderOf(edge.Used))
            select $"{FolderOf(edge.User)}/{edge.User.Name} uses {FolderOf(edge.Used)}/{edge.Used.Name}"
        );
    }

    // Constants leave no trace in compiled code, but they need a using line.
    [Fact]
    public void FilesNameOnlyLowerLayers() =>
        AssertNone(
            from source in Sources
            from used in Captures(UsingLine(), source.Text)
            where IsFolder(used) && !MayUse(source.Folder, used)
            select $"{source.Path} names {used}"
        );

    [Fact]
    public void EachFileIsInALayerAndHasItsNamespaceOrThePublicOne() =>
        AssertNone(
            from source in Sources
            where !IsFolder(source.Folder) || Captures(InnerNamespace(), source.Text).Any(name => name != source.Folder)
            select source.Path
        );

    [Fact]
    public void UsesAreSeenWhereverTheyHide()
    {
        var seen = Edges(typeof(Planted).Assembly)
            .Where(edge => edge.User.Name == nameof(Planted))
            .Select(edge => edge.Used.Name)
            .ToHashSet();
        Assert.Superset(
            new HashSet<string>
            {
                nameof(KMeansOptions),
                nameof(DivisiveOptions),
                nameof(AuditOptions),
                nameof(ScoreOptions),
                nameof(TreeModel),
                nameof(KMeansModel),
                nameof(Metric),
            },
            seen
        );
    }

    private static IEnumerable<(IType User, IType Used)> Edges(System.Reflection.Assembly assembly) =>
        from type in new ArchLoader().LoadAssembly(assembly).Build().Types
        from dependency in type.Dependencies
        select (type, dependency.Target);

    private static bool IsOurs(IType type) =>
        !type.IsGenericParameter && type.Namespace?.FullName.Split('.')[0] == "HybridCluster";

    private static int Level(string folder) => Array.FindIndex(Layers, layer => layer.Contains(folder));

    private static bool IsFolder(string name) => Level(name) >= 0;

    private static bool MayUse(string user, string used) => user == used || Level(used) < Level(user);

    private static void AssertNone(IEnumerable<string> faults)
    {
        string list = string.Join('\n', faults.Distinct().Order());
        Assert.True(list.Length == 0, list);
    }

    private static IEnumerable<Source> ReadSources() =>
        from file in Directory.EnumerateFiles(Library, "*.cs", SearchOption.AllDirectories)
        let path = Path.GetRelativePath(Library, file)
        let folder = path.Split(Path.DirectorySeparatorChar)[0]
        where folder is not ("bin" or "obj")
        select new Source(path, folder, File.ReadAllText(file));

    private static IEnumerable<string> Captures(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups[1].Value);

    [GeneratedRegex(
        @"^(?:public|internal) [a-z ]*(?:class|struct|enum|interface|record) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeDeclaration();

    [GeneratedRegex(@"^using (?:static |\w+ = )?HybridCluster\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex UsingLine();

    [GeneratedRegex(@"^namespace HybridCluster\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex InnerNamespace();

    private sealed record Source(string Path, string Folder, string Text);

    private static class Planted
    {
        public static int InBody() => new KMeansOptions().GetHashCode();

        public static Func<Func<object>> InLambda(int k) => () => () => new DivisiveOptions { K = k };

        public static IEnumerable<object> InIterator()
        {
            yield return new AuditOptions();
        }

        public static object InLocalFunction()
        {
            static object Make() => new ScoreOptions();
            return Make();
        }

        public static bool InTypeTest(object model) => model is TreeModel;

        public static int InTypeArgument() => new List<KMeansModel>().Count;

        public static Func<object> InStaticLambda() => static () => Metric.Cosine;
    }
}
