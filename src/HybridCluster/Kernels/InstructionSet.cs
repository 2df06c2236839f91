namespace HybridCluster.Kernels;

/// <summary>The width at which the search kernels run.</summary>
internal enum InstructionSet
{
    Scalar,
    Vector128,
    Avx2,
    Avx512,
}
