using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// The built-in eigensolver: Householder's reduction to a tridiagonal matrix, then QL steps with Wilkinson's shift.
/// </summary>
internal static unsafe class SymmetricEigen
{
    private const double Epsilon = 1.0 / (1L << 53);
    private const int MostSteps = 100;

    /// <inheritdoc cref="LinearAlgebra.Eigen"/>
    [MethodImpl(Hot.Code)]
    public static double[] Solve(Centers matrix, bool vectors, CancellationToken cancellation)
    {
        int n = matrix.Count;
        double[] diagonal = new double[n];
        double[] beside = new double[n];
        Reduce(matrix, diagonal, beside, cancellation);
        var eigenvectors = vectors ? Identity(n) : null;
        Diagonalize(diagonal, beside, eigenvectors, cancellation);
        if (eigenvectors is not null)
            Reflect(matrix, eigenvectors, cancellation);

        double[] values = new double[n];
        for (int i = 0; i < n; i++)
        {
            int largest = 0;
            for (int j = 1; j < n; j++)
                largest = diagonal[j] > diagonal[largest] ? j : largest;
            values[i] = diagonal[largest];
            diagonal[largest] = double.NegativeInfinity;
            eigenvectors?[largest][..n].CopyTo(matrix[i]);
        }
        return values;
    }

    // Columns of zeros fill the rows to a whole number of the strips that are rotated.
    private static Centers Identity(int order)
    {
        const int Strip = VectorKernels.RotatedColumns;
        var identity = new Centers(order, (order + Strip - 1) / Strip * Strip);
        for (int i = 0; i < order; i++)
            identity[i][i] = 1;
        return identity;
    }

    // beside[k] joins k and k + 1. The start of row k becomes the unit vector v of the reflection I - 2 v v' that
    // cleared it, or zeros.
    [MethodImpl(Hot.Code)]
    private static void Reduce(Centers a, double[] diagonal, double[] beside, CancellationToken cancellation)
    {
        double[] scratch = new double[a.Count];
        for (int k = a.Count - 1; k >= 1; k--)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> v = a[k][..k];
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

            fixed (
                double* rows = a.Values,
                    room = scratch
            )
                ReflectBothSides(rows, a.Columns, k, room);
        }
        diagonal[0] = a[0][0];
    }

    // Applies the reflection in row k to the rows above it. With p = A v - (v' A v) v, they become A - 2 v p' - 2 p v'.
    [MethodImpl(Hot.Code)]
    private static void ReflectBothSides(double* a, nint stride, int k, double* p)
    {
        double* v = a + k * stride;
        for (int i = 0; i < k; i++)
        {
            p[i] = Dot(a + i * stride, v, i + 1);
            DenseKernels.AddScaled(a + i * stride, v[i], p, i);
        }
        DenseKernels.AddScaled(v, -Dot(v, p, k), p, k);
        for (int i = 0; i < k; i++)
            VectorKernels.AddTwoScaled(p, -2 * v[i], v, -2 * p[i], a + i * stride, i + 1);
    }

    // Turns the tridiagonal matrix's eigenvectors into the original's. A few at a time stay in the cache, and the
    // processor can overlap their sums.
    [MethodImpl(Hot.Code)]
    private static void Reflect(Centers reflections, Centers eigenvectors, CancellationToken cancellation)
    {
        const int Together = 8;
        int n = reflections.Count;
        double* products = stackalloc double[Together];
        for (int first = 0; first < n; first += Together)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(Together, n - first);
            fixed (
                double* rows = reflections.Values,
                    group = eigenvectors[first]
            )
            {
                for (int k = 2; k < n; k++)
                {
                    double* v = rows + (nint)k * n;
                    for (int i = 0; i < count; i++)
                        products[i] = Dot(v, group + i * eigenvectors.Columns, k);
                    for (int i = 0; i < count; i++)
                        DenseKernels.AddScaled(v, -2 * products[i], group + i * eigenvectors.Columns, k);
                }
            }
        }
    }

    private static double Dot(double* x, double* y, int length) =>
        DenseKernels.Reduce<Product, double, double>(x, y, length);

    [MethodImpl(Hot.Code)]
    private static void Diagonalize(
        double[] diagonal,
        double[] beside,
        Centers? eigenvectors,
        CancellationToken cancellation
    )
    {
        double negligible =
            Epsilon * Math.Max(DenseKernels.LargestMagnitude(diagonal), DenseKernels.LargestMagnitude(beside));
        var rotations = new (double Cosine, double Sine)[diagonal.Length];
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
                if (eigenvectors is not null)
                    VectorKernels.RotateRows(
                        eigenvectors.Values.AsSpan(first * eigenvectors.Columns),
                        eigenvectors.Columns,
                        rotations.AsSpan(first..last)
                    );
            }
        }
    }

    // One implicitly shifted QL step on rows first to last: rotations chase the bulge from the bottom to the top.
    [MethodImpl(Hot.Code)]
    private static void Chase(double[] d, double[] e, int first, int last, (double, double)[] rotations)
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
            rotations[i] = (cosine, sine);
        }
        d[first] -= carried;
        e[first] = g;
        e[last] = 0;
    }
}
