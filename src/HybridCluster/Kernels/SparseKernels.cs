using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>Double-precision loops over a sparse row's entries, which round alike on every processor.</summary>
internal static unsafe class SparseKernels
{
    [MethodImpl(Hot.Code)]
    public static double Dot<T>(T* values, int* indices, int length, double* vector)
        where T : unmanaged
    {
        double even = 0;
        double odd = 0;
        int e = 0;
        for (; e + 2 <= length; e += 2)
        {
            even += DenseKernels.Read(values + e) * vector[indices[e]];
            odd += DenseKernels.Read(values + e + 1) * vector[indices[e + 1]];
        }
        if (e < length)
            even += DenseKernels.Read(values + e) * vector[indices[e]];
        return even + odd;
    }
}
