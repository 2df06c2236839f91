using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// Follows the leading eigenvectors of a symmetric matrix that changes slowly, on the complement of one unit vector.
/// A step is one round of subspace iteration from the last answer, at a small share of the cost of a full solution.
/// The answers are estimates.
/// </summary>
internal sealed class SubspaceIteration(double[] excluded, LinearAlgebra algebra, Rng rng) : IDisposable
{
    // A vector that Gram-Schmidt shrinks to this share of its length was within the span of the others.
    private const double Dependent = 1e-6;

    private readonly int order = excluded.Length;
    private readonly AlignedMatrix basis = new(excluded.Length, excluded.Length);
    private readonly AlignedMatrix products = new(excluded.Length, excluded.Length);

    /// <summary>The first <see cref="Count"/> rows are the eigenvectors, in the order of their values.</summary>
    public AlignedMatrix Vectors { get; } = new(excluded.Length, excluded.Length);

    public int Count { get; private set; }

    /// <summary>Drops the last vectors, or adds random ones, as far as the space has room.</summary>
    public void Resize(int count)
    {
        count = Math.Min(count, order - 1);
        for (int i = Count; i < count; i++)
            Randomize(Vectors[i]);
        Count = count;
    }

    /// <summary>Improves the vectors, and returns their eigenvalues, descending.</summary>
    /// <param name="matrix">Both triangles.</param>
    /// <param name="shift">The middle of the eigenvalues that are not wanted, which a step damps most.</param>
    /// <param name="cancellation">Ends the step.</param>
    public double[] Step(AlignedMatrix matrix, double shift, CancellationToken cancellation)
    {
        // B spans V (A - shift).
        algebra.Multiply(Vectors, Count, matrix, order, basis);
        for (int i = 0; i < Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            DenseKernels.AddScaled(Vectors[i], -shift, basis[i]);
            while (!Orthonormalize(i))
                Randomize(basis[i]);
        }

        // Rayleigh and Ritz: if the rows of Q are the eigenvectors of B A B', the rows of Q B are the best in the span.
        algebra.Multiply(basis, Count, matrix, order, products);
        var projected = new Centers(Count, Count);
        for (int i = 0; i < Count; i++)
        {
            for (int j = 0; j <= i; j++)
                projected[i][j] = DenseKernels.Dot(basis[i], products[j]);
        }
        double[] values = algebra.Eigen(projected, vectors: true, cancellation);
        using var rotation = AlignedMatrix.CopyOf(projected);
        algebra.Multiply(rotation, Count, basis, Count, Vectors);
        return values;
    }

    public void Dispose()
    {
        basis.Dispose();
        products.Dispose();
        Vectors.Dispose();
    }

    // Modified Gram-Schmidt. Returns whether enough of the row was left.
    private bool Orthonormalize(int row)
    {
        Span<double> vector = basis[row];
        double before = Math.Sqrt(DenseKernels.Dot(vector, vector));
        DenseKernels.AddScaled(excluded, -DenseKernels.Dot(excluded, vector), vector);
        for (int j = 0; j < row; j++)
            DenseKernels.AddScaled(basis[j], -DenseKernels.Dot(basis[j], vector), vector);
        return VectorKernels.Normalize(vector) > Dependent * before;
    }

    private void Randomize(Span<double> vector)
    {
        foreach (ref double value in vector)
            value = rng.NextDouble() - 0.5;
    }
}
