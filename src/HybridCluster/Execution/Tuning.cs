using HybridCluster.Kernels;

namespace HybridCluster.Execution;

/// <summary>
/// Choices that change the speed and never the result. Null leaves one to the library; tests force each.
/// </summary>
internal sealed record Tuning
{
    public static Tuning Default { get; } = new();

    public InstructionSet? InstructionSet { get; init; }

    /// <summary>Whether distance bounds are kept from one iteration to the next.</summary>
    public bool? Bounds { get; init; }

    /// <summary>Whether, with bounds, rows are searched against only the centres that have moved.</summary>
    public bool? MovedCenters { get; init; }

    /// <summary>
    /// How dense rows are multiplied by the centres, where the instruction set and the distance allow it.
    /// </summary>
    public ProductKind? Product { get; init; }

    /// <summary>Whether rows that have been rounded to bytes, or projected, are kept for later passes.</summary>
    public bool? KeepRows { get; init; }

    /// <summary>
    /// Whether repeated rows are joined. Unlike the others, it changes the default method's result; Lloyd's stays.
    /// </summary>
    internal bool? JoinRows { get; init; }

    /// <summary>
    /// Whether the default method uses candidate lists on work of any size. It changes the result too.
    /// </summary>
    internal bool Lists { get; init; }

    /// <summary>Whether even the smallest passes are shared among the threads.</summary>
    public bool EagerThreads { get; init; }

    /// <summary>The most bytes that the optional accelerators may take.</summary>
    public long? SpareBytes { get; init; }
}
