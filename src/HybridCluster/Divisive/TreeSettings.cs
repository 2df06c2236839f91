using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// What the tree builder needs to know, already checked. Each has the meaning of the public option of its name.
/// </summary>
internal sealed record TreeSettings
{
    public const int UsualMaxIterations = 1000;
    public const double UsualMultimodalShare = 0.32;

    public static TreeSettings Bisecting { get; } = new();

    public static TreeSettings Pddp { get; } = new() { Split = SplitRule.PrincipalMean };

    public LeafChoice Choice { get; init; }

    public SplitRule Split { get; init; }

    public SplitStart Start { get; init; }

    public int Trials { get; init; } = 1;

    public bool Hartigan { get; init; }

    public int MaxIterations { get; init; } = UsualMaxIterations;

    public SplitStop Stop { get; init; }

    public int? K { get; init; }

    public int MinSize { get; init; } = 1;

    public int? MaxDepth { get; init; }

    public int? Directions { get; init; }

    public double MultimodalShare { get; init; } = UsualMultimodalShare;

    public long Seed { get; init; }

    public IProgress<IterationStatistics>? Progress { get; init; }

    public LinearAlgebra? Algebra { get; init; }
}
