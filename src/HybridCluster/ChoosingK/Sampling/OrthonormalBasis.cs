using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>Orthogonal unit vectors, gathered by Gram and Schmidt's method.</summary>
internal sealed class OrthonormalBasis
{
    private readonly List<double[]> vectors = [];

    public IReadOnlyList<double[]> Vectors => vectors;

    /// <summary>
    /// Makes a vector, in place, a unit vector orthogonal to the earlier ones, and keeps it. One that only rounding
    /// tells from those becomes zero, and is not kept.
    /// </summary>
    public void Add(double[] vector)
    {
        double before = DenseKernels.Dot(vector, vector);
        foreach (double[] earlier in vectors)
            DenseKernels.AddScaled(earlier, -DenseKernels.Dot(vector, earlier), vector);
        double after = DenseKernels.Dot(vector, vector);
        if (after > 1e-26 * before)
        {
            DenseKernels.Divide(vector, Math.Sqrt(after));
            vectors.Add(vector);
        }
        else
            Array.Clear(vector);
    }
}
