using System.Runtime.Intrinsics.X86;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Tests;

internal static class Tunings
{
    /// <summary>Every width that runs here. With AVX2 the 512-bit kernels run too, in halves.</summary>
    public static InstructionSet[] InstructionSets { get; } =
    [
        .. Enum.GetValues<InstructionSet>()
            .Where(set => set <= Execution.InstructionSets.Widest || (Avx2.IsSupported && Fma.IsSupported)),
    ];

    /// <summary>Every width with every combination of strategies.</summary>
    public static Tuning[] All { get; } =
    [
        .. from set in InstructionSets
        from bounds in new[] { false, true }
        from pairs in new[] { false, true }
        from projection in new[] { false, true }
        from rowwise in new[] { false, true }
        where !(rowwise && (pairs || projection))
        select new Tuning
        {
            InstructionSet = set,
            Bounds = bounds,
            Pairs = pairs,
            Projection = projection,
            Rowwise = rowwise,
            EagerThreads = pairs != bounds,
        },
    ];
}
