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

    /// <summary>
    /// Every width with every product, each without bounds, with them, and with the search of moved centres.
    /// </summary>
    public static Tuning[] All { get; } =
    [
        .. from set in InstructionSets
        from product in Enum.GetValues<ProductKind>()
        from bounds in new[] { 0, 1, 2 }
        select new Tuning
        {
            InstructionSet = set,
            Product = product,
            Bounds = bounds > 0,
            MovedCenters = bounds > 1,
            KeepRows = bounds != 1,
            EagerThreads = ((int)product + bounds) % 2 == 0,
        },
    ];
}
