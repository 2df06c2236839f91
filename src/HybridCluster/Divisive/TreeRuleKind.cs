namespace HybridCluster.Divisive;

/// <summary>The declaration of one of a tree's three rules: which leaf, how to split it, or when to stop.</summary>
internal abstract class TreeRuleKind(int number, string name, string help) : NamedChoice(number, name, help)
{
    /// <summary>If it cannot run over several ranks, what the refusal calls it. Otherwise null.</summary>
    public string? NeedsOneProcess { get; protected init; }

    /// <summary>Whether it looks along random directions, whatever the other two rules are.</summary>
    public bool UsesRandomDirections { get; protected init; }
}
