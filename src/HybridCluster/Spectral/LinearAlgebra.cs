using System.Diagnostics;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// The dense routines that principal directions and the lower bounds need. This class is the built-in solver;
/// <see cref="Lapack"/> overrides it. Every routine runs on the calling thread, and expects values of about 1.
/// </summary>
internal unsafe class LinearAlgebra
{
    public static LinearAlgebra BuiltIn { get; } = new();

    /// <summary>
    /// What HYBRIDCLUSTER_LAPACK names; without it MKL if it is installed, or else the built-in solver.
    /// </summary>
    public static LinearAlgebra Chosen => LapackSearch.Chosen;

    public virtual string Name => "builtin";

    /// <summary>
    /// The eigenvalues of a symmetric matrix, descending. It reads the lower triangle, and leaves the eigenvectors as
    /// rows if asked.
    /// </summary>
    public virtual double[] Eigen(Centers matrix, bool vectors, CancellationToken cancellation) =>
        SymmetricEigen.Solve(matrix, vectors, cancellation);

    /// <summary>
    /// The singular values of a few long rows, descending. The rows become the right singular vectors.
    /// </summary>
    public virtual double[] Svd(Centers rows, CancellationToken cancellation)
    {
        // With A A' = U S^2 U', the rows of U' A are the right singular vectors times S.
        var left = new Centers(rows.Count, rows.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            for (int j = 0; j <= i; j++)
                left[i][j] = DenseKernels.Dot(rows[i], rows[j]);
        }
        double[] values = Eigen(left, vectors: true, cancellation);
        var original = rows.Clone();
        Array.Clear(rows.Values);
        for (int i = 0; i < rows.Count; i++)
        {
            for (int j = 0; j < rows.Count; j++)
                DenseKernels.AddScaled(original[j], left[i][j], rows[i]);
            values[i] = VectorKernels.Normalize(rows[i]);
        }
        return values;
    }

    /// <summary>
    /// gram += A' A in the lower triangle at least, for A the first rows of a batch. The gram matrix has as many rows
    /// as its stride.
    /// </summary>
    public virtual void AddGram(AlignedMatrix batch, int rows, AlignedMatrix gram)
    {
        for (int j = 0; j < batch.Columns; j += 8)
        {
            for (int i = j; i < batch.Columns; i += 4)
                VectorKernels.AddProductTile(
                    batch.Address(0) + i,
                    (1, batch.Stride),
                    batch.Address(0) + j,
                    rows,
                    batch.Stride,
                    gram.Address(i) + j
                );
        }
    }

    /// <summary>
    /// product = A B, for A the first <paramref name="rows"/> rows of the left matrix and B the first
    /// <paramref name="depth"/> of the right one. The product's next three rows may be overwritten too.
    /// </summary>
    public virtual void Multiply(AlignedMatrix left, int rows, AlignedMatrix right, int depth, AlignedMatrix product)
    {
        Debug.Assert(depth <= left.Columns && product.Columns == right.Columns);
        for (int i = 0; i < rows; i++)
            product[i].Clear();

        // A slice of this depth keeps its columns of B in the first cache while all rows of A pass.
        const int Slice = 256;
        for (int first = 0; first < depth; first += Slice)
        {
            for (int j = 0; j < right.Columns; j += 8)
            {
                for (int i = 0; i < rows; i += 4)
                    VectorKernels.AddProductTile(
                        left.Address(i) + first,
                        (left.Stride, 1),
                        right.Address(first) + j,
                        Math.Min(Slice, depth - first),
                        right.Stride,
                        product.Address(i) + j
                    );
            }
        }
    }

    /// <summary>y = A x, for A the first rows of a matrix.</summary>
    public virtual void Multiply(AlignedMatrix matrix, int rows, double* x, double* y)
    {
        for (int i = 0; i < rows; i++)
            y[i] = DenseKernels.Reduce<Product, double, double>(matrix.Address(i), x, matrix.Columns);
    }

    /// <summary>y += factor A' x, for A the first rows of a matrix.</summary>
    public virtual void AddCombination(AlignedMatrix matrix, int rows, double* x, double factor, double* y)
    {
        for (int i = 0; i < rows; i++)
            DenseKernels.AddScaled(matrix.Address(i), factor * x[i], y, matrix.Columns);
    }
}
