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

    /// <summary>Whether the tiled product uses 16-bit integers, where the instruction set has them.</summary>
    public bool? Pairs { get; init; }

    /// <summary>Whether centres are first ruled out in a few principal directions.</summary>
    public bool? Projection { get; init; }

    /// <summary>Whether rows are multiplied as they lie, without being transposed.</summary>
    public bool? Rowwise { get; init; }

    /// <summary>Whether even the smallest passes are shared among the threads.</summary>
    public bool EagerThreads { get; init; }

    /// <summary>The most bytes that the optional accelerators may take.</summary>
    public long? SpareBytes { get; init; }
}
