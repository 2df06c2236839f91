using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HybridCluster.Kernels;

namespace HybridCluster.Execution;

/// <summary>Which instruction set runs: the widest that the processor has, unless the user names another.</summary>
internal static class InstructionSets
{
    private const string Variable = "HYBRIDCLUSTER_ISA";

    private static readonly string[] Names = ["scalar", "vector128", "avx2", "avx512"];

    public static InstructionSet Widest
    {
        get
        {
            if (Avx512BW.IsSupported)
                return InstructionSet.Avx512;
            if (Avx2.IsSupported && Fma.IsSupported)
                return InstructionSet.Avx2;
            return Vector128.IsHardwareAccelerated ? InstructionSet.Vector128 : InstructionSet.Scalar;
        }
    }

    /// <summary>The set that HYBRIDCLUSTER_ISA names, or else the widest.</summary>
    public static InstructionSet Chosen => Parse(Environment.GetEnvironmentVariable(Variable));

    public static string Name(this InstructionSet set) => Names[(int)set];

    public static InstructionSet Parse(string? name)
    {
        if (string.IsNullOrWhiteSpace(name))
            return Widest;
        int index = Array.IndexOf(Names, name.Trim().ToLowerInvariant());
        if (index >= 0 && index <= (int)Widest)
            return (InstructionSet)index;
        string cause = index < 0 ? "is not an instruction set" : "is not available on this processor";
        throw new InvalidInputException(
            $"{Variable}={name} {cause}: unset it, or use one of {string.Join(", ", Names[..((int)Widest + 1)])}."
        );
    }
}
