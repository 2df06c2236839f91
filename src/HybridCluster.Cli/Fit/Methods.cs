namespace HybridCluster.Cli;

/// <summary>
/// The values of --method. The first are those of <see cref="Refinement"/>, and the last build trees.
/// </summary>
internal enum Method
{
    Auto,
    Lloyd,
    Online,
    Hartigan,
    MiniBatch,
    Medoids,
    PcaPart,
    Pddp,
    DePddp,
    Bisecting,
    BikmR,
    BikmRA,
}

internal static class Methods
{
    private static readonly Choice[] Choices =
    [
        new("auto", "Lloyd, then moves of whole centres, then Hartigan. It suits most data (default)."),
        new("lloyd", "Plain batch k-means."),
        new("online", "Moves one row at a time to its nearest centre."),
        new("hartigan", "Moves one row at a time wherever that lowers the cost."),
        new("minibatch", "Follows small random batches; quick on very many rows, at a higher cost."),
        new("medoids", "Every centre is one of the rows."),
        new("pca-part", "Lloyd from a start along principal directions; no randomness."),
        new("pddp", "A tree: cuts at the mean of the principal direction."),
        new("depddp", "A tree: cuts at density minima, and stops when none is left."),
        new("bisecting", "A tree: splits by 2-means."),
        new("bikm-r", "A tree: 2-means, until few random directions show a density minimum."),
        new("bikm-r-a", "As bikm-r, but tries each leaf again after every split."),
    ];

    public static ChoiceFlag All { get; } = new("--method", "The algorithm.", Choices);

    /// <summary>The methods that build no tree.</summary>
    public static ChoiceFlag Flat { get; } = new("--method", "The algorithm.", Choices[..(int)Method.Pddp]);

    public static bool IsTree(this Method method) => method >= Method.Pddp;

    public static string Word(this Method method) => Choices[(int)method].Word;
}
