using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// The built-in eigensolver: Householder's reduction to a tridiagonal matrix, then QL steps with Wilkinson's shift.
/// </summary>
internal static class SymmetricEigen
{
    private const double Epsilon = 1.0 / (1L << 53);
    private const int MostSteps = 100;

    /// <inheritdoc cref="LinearAlgebra.Eigen"/>
    public static double[] Solve(Centers matrix, bool vectors, CancellationToken cancellation)
    {
        int n = matrix.Count;
        double[] diagonal = new double[n];
        double[] beside = new double[n];
        Reduce(matrix, diagonal, beside, cancellation);
        var rotations = vectors ? new Centers(n, n) : null;
        for (int i = 0; vectors && i < n; i++)
            rotations![i][i] = 1;
        Diagonalize(diagonal, beside, rotations, cancellation);

        for (int i = 0; vectors && i < n; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int k = 2; k < n; k++)
                DenseKernels.AddScaled(
                    matrix[k][..k],
                    -2 * DenseKernels.Dot(matrix[k][..k], rotations![i]),
                    rotations[i]
                );
        }
        double[] values = new double[n];
        for (int i = 0; i < n; i++)
        {
            int largest = 0;
            for (int j = 1; j < n; j++)
                largest = diagonal[j] > diagonal[largest] ? j : largest;
            values[i] = diagonal[largest];
            diagonal[largest] = double.NegativeInfinity;
            rotations?[largest].CopyTo(matrix[i]);
        }
        return values;
    }

    // beside[k] joins k and k + 1. The start of row k becomes the unit vector v of the reflection I - 2 v v' that
    // cleared it, or zeros.
    private static void Reduce(Centers a, double[] diagonal, double[] beside, CancellationToken cancellation)
    {
        double[] scratch = new double[a.Count];
        for (int k = a.Count - 1; k >= 1; k--)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> v = a[k][..k];
            Span<double> p = scratch.AsSpan(0, k);
            diagonal[k] = a[k][k];
            beside[k - 1] = v[^1];
            if (DenseKernels.Dot(v[..^1], v) < 1e-200)
            {
                v.Clear();
                continue;
            }
            beside[k - 1] = -Math.CopySign(Math.Sqrt(DenseKernels.Dot(v, v)), v[^1]);
            v[^1] -= beside[k - 1];
            VectorKernels.Normalize(v);

            // With p = A v - (v' A v) v, the reflected matrix is A - 2 v p' - 2 p v'.
            for (int i = 0; i < k; i++)
            {
                p[i] = DenseKernels.Dot(a[i][..(i + 1)], v);
                DenseKernels.AddScaled(a[i][..i], v[i], p);
            }
            DenseKernels.AddScaled(v, -DenseKernels.Dot(v, p), p);
            for (int i = 0; i < k; i++)
            {
                DenseKernels.AddScaled(p[..(i + 1)], -2 * v[i], a[i]);
                DenseKernels.AddScaled(v[..(i + 1)], -2 * p[i], a[i]);
            }
        }
        diagonal[0] = a[0][0];
    }

    private static void Diagonalize(
        double[] diagonal,
        double[] beside,
        Centers? rotations,
        CancellationToken cancellation
    )
    {
        double negligible =
            Epsilon * Math.Max(DenseKernels.LargestMagnitude(diagonal), DenseKernels.LargestMagnitude(beside));
        for (int first = 0; first < diagonal.Length; first++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int step = 0; Math.Abs(beside[first]) > negligible; step++)
            {
                if (step == MostSteps)
                    throw new ArithmeticException("The eigenvalues did not converge.");
                int last = first + 1;
                while (Math.Abs(beside[last]) > negligible)
                    last++;
                Chase(diagonal, beside, first, last, rotations);
            }
        }
    }

    // One implicitly shifted QL step on rows first to last: rotations chase the bulge from the bottom to the top.
    private static void Chase(double[] d, double[] e, int first, int last, Centers? rotations)
    {
        double half = (d[first + 1] - d[first]) / (2 * e[first]);
        double g = d[last] - d[first] + e[first] / (half + Math.CopySign(Math.Sqrt(half * half + 1), half));
        double sine = 1;
        double cosine = 1;
        double carried = 0;
        for (int i = last - 1; i >= first; i--)
        {
            double bulge = sine * e[i];
            double b = cosine * e[i];
            double length = Math.Sqrt(bulge * bulge + g * g);
            e[i + 1] = length;
            (sine, cosine) = length > 1e-150 ? (bulge / length, g / length) : (0, 1);
            g = d[i + 1] - carried;
            double r = (d[i] - g) * sine + 2 * cosine * b;
            carried = sine * r;
            d[i + 1] = g + carried;
            g = cosine * r - b;
            if (rotations is not null)
                VectorKernels.Rotate(rotations[i], rotations[i + 1], cosine, sine);
        }
        d[first] -= carried;
        e[first] = g;
        e[last] = 0;
    }
}
