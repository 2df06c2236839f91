using HybridCluster.Api;

namespace HybridCluster.Cli;

/// <summary>
/// A value of --method: one of the library's refinements, perhaps with a start of its own, or a tree.
/// </summary>
internal sealed class Method(string name, string? help)
{
    private static readonly Method[] AllMethods =
    [
        .. Array.ConvertAll(RefinementKind.Table.All, kind => new Method(kind.Name, kind.Help)
        {
            Refinement = (Refinement)kind.Number,
        }),
        new("pca-part", "Lloyd from a start along principal directions; no randomness.")
        {
            Refinement = Refinement.Lloyd,
            Seeding = HybridCluster.Seeding.PcaPart,
        },
        new("pddp", "A tree: cuts at the mean of the principal direction.") { Tree = DivisiveOptions.Pddp },
        new("depddp", "A tree: cuts at density minima, and stops when none is left.") { Tree = DivisiveOptions.DePddp },
        new("bisecting", "A tree: splits by 2-means.") { Tree = DivisiveOptions.Bisecting },
        new("bikm-r", "A tree: 2-means, until few random directions show a density minimum.")
        {
            Tree = DivisiveOptions.BikmR,
        },
        new("bikm-r-a", "As bikm-r, but tries each leaf again after every split.") { Tree = DivisiveOptions.BikmRA },
    ];

    public static ChoiceFlag All { get; } =
        new("--method", "The algorithm.", Array.ConvertAll(AllMethods, method => method.Choice));

    public string Name => name;

    public Refinement Refinement { get; private init; }

    /// <summary>Null if --init says.</summary>
    public Seeding? Seeding { get; private init; }

    /// <summary>The preset of a method that builds a tree; null for the others.</summary>
    public DivisiveOptions? Tree { get; private init; }

    private Choice Choice => new(name, help);

    /// <summary>The method that runs under the options, where they imply another than this.</summary>
    public Method Under(KMeansOptions options) =>
        options.Method == Refinement ? this : Array.Find(AllMethods, method => method.Refinement == options.Method)!;

    /// <summary>The method that <see cref="All"/> names.</summary>
    public static Method Read(Arguments arguments) => AllMethods[arguments.Choice(All) ?? 0];
}
