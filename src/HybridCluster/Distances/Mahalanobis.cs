using System.Buffers;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>(x - c)' A (x - c), held as |W (x - c)|^2 for a whitening matrix W with W'W = A.</summary>
/// <param name="whitening">The rows of W: fewer than the columns where A is singular.</param>
/// <param name="origin">A point among the data.</param>
internal sealed class Mahalanobis(Centers whitening, double[] origin) : Bregman
{
    /// <summary>The matrices are columns by columns, and factoring them takes the cube of that.</summary>
    public const int MostColumns = 4096;

    // A column that keeps less than this share of its variance after the earlier ones is taken to depend on them.
    private const double Dependent = 1e-11;

    public Centers Whitening => whitening;

    public override double[] Origin => origin;

    /// <summary>
    /// With A the inverse of the covariance. Constant columns, and columns that are combinations of earlier ones, add
    /// nothing.
    /// </summary>
    public static Mahalanobis FromCovariance(Centers covariance, double[] mean, CancellationToken cancellation)
    {
        // With covariance = L L', the rows of W = inverse(L) follow by forward substitution.
        var lower = Cholesky(covariance, out _, cancellation);
        var inverse = new Centers(lower.Count, lower.Count);
        var kept = new List<int>();
        for (int i = 0; i < lower.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (lower[i][i] == 0)
                continue;
            inverse[i][i] = 1 / lower[i][i];
            foreach (int j in kept)
                DenseKernels.AddScaled(inverse[j][..(j + 1)], -lower[i][j] / lower[i][i], inverse[i]);
            kept.Add(i);
        }
        return new(inverse.Select([.. kept]), mean);
    }

    /// <summary>With the caller's A = L L', so that W = L'.</summary>
    public static Mahalanobis FromMatrix(Centers matrix, double[] mean, CancellationToken cancellation)
    {
        var lower = Cholesky(matrix, out int firstDependent, cancellation);
        if (firstDependent >= 0)
            throw new InvalidInputException(
                $"The Mahalanobis matrix is not positive definite (found at row {firstDependent}, "
                    + "counted from 0). Give the inverse of a covariance matrix of full rank."
            );
        var transposed = new Centers(lower.Count, lower.Count);
        for (int i = 0; i < lower.Count; i++)
        {
            for (int j = 0; j <= i; j++)
                transposed[j][i] = lower[i][j];
        }
        return new(transposed, mean);
    }

    public override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances)
    {
        double[] squares = new double[whitening.Columns];
        for (int v = 0; v < whitening.Values.Length; v++)
            squares[v % squares.Length] += whitening.Values[v] * whitening.Values[v];
        return new CenterMoveCosts(
            rows,
            sums,
            centerDistances,
            centersFollow: true,
            stretches: Array.ConvertAll(squares, Math.Sqrt)
        );
    }

    public override double Divergence(ReadOnlySpan<double> x, ReadOnlySpan<double> center) =>
        Whiten(x, center, default);

    // With v = c - origin: slope = -2 A v and term = v' A v.
    public override double Linearize(ReadOnlySpan<double> center, Span<double> slope)
    {
        slope.Clear();
        return Whiten(center, origin, slope);
    }

    private static Centers Cholesky(Centers matrix, out int firstDependent, CancellationToken cancellation)
    {
        firstDependent = -1;
        var lower = new Centers(matrix.Count, matrix.Count);
        for (int i = 0; i < matrix.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < i; j++)
                lower[i][j] =
                    lower[j][j] == 0 ? 0 : (matrix[i][j] - DenseKernels.Dot(lower[i][..j], lower[j])) / lower[j][j];
            double left = matrix[i][i] - DenseKernels.Dot(lower[i][..i], lower[i]);
            if (left > Dependent * Math.Abs(matrix[i][i]))
                lower[i][i] = Math.Sqrt(left);
            else if (firstDependent < 0)
                firstDependent = i;
        }
        return lower;
    }

    // Returns |W (x - y)|^2, and adds -2 W'W (x - y) to the slope if there is one.
    private double Whiten(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> slope)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(x.Length);
        var difference = rented.AsSpan(0, x.Length);
        x.CopyTo(difference);
        DenseKernels.AddScaled(y, -1, difference);
        double square = 0;
        for (int i = 0; i < whitening.Count; i++)
        {
            double coordinate = DenseKernels.Dot(difference, whitening[i]);
            square += coordinate * coordinate;
            if (!slope.IsEmpty)
                DenseKernels.AddScaled(whitening[i], -2 * coordinate, slope);
        }
        ArrayPool<double>.Shared.Return(rented);
        return square;
    }
}
