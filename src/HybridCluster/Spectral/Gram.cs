using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// The products of the points' centred columns, or of their centred rows, over their cost. The two matrices have the
/// same eigenvalues, zeros aside, and those add up to 1. The cost must be above 0.
/// </summary>
internal static class Gram
{
    private const int Batch = 64;
    private const int MostParts = 16;
    private const int MostStoredColumns = 4096;

    /// <summary>The scatter matrix, over all ranks.</summary>
    public static Centers OfColumns(CenteredPoints points)
    {
        int d = points.Columns;
        var parts = Blocks
            .Of(points.Rows.Count, (long)d * d)
            .AtMost(Math.Clamp(points.Rows.Count / Math.Max(6 * d, 512), 1, MostParts));
        var sums = new AlignedMatrix?[parts.Count];
        var gram = new Centers(d, d);
        try
        {
            points.Problem.Workers.For(parts.Count, parts.Work, (part, _) =>
            {
                using var batch = new AlignedMatrix(Batch, d);
                var sum = new AlignedMatrix(batch.Stride, d);
                sums[part] = sum;
                for (int first = parts.Start(part), end = parts.End(part); first < end; first += Batch)
                {
                    points.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
                    int count = Math.Min(Batch, end - first);
                    for (int r = 0; r < count; r++)
                        points.Center(first + r, batch[r]);
                    points.Algebra.AddGram(batch, count, sum);
                }
            });
            foreach (var sum in sums)
            {
                for (int i = 0; i < d; i++)
                    DenseKernels.AddScaled(sum![i][..(i + 1)], 1, gram[i]);
            }
        }
        finally
        {
            foreach (var sum in sums)
                sum?.Dispose();
        }
        points.Problem.Ranks.Sum(gram.Values);
        for (int i = 0; i < d; i++)
        {
            for (int j = 0; j < i; j++)
                gram[j][i] = gram[i][j];
        }
        return gram;
    }

    /// <summary>The lower triangle of the rows' products. They must all be on this rank.</summary>
    public static Centers OfRows(CenteredPoints points)
    {
        var gram = new Centers(points.Rows.Count, points.Rows.Count);
        ForEachRow(points, (i, products) => products.CopyTo(gram[i]));
        return gram;
    }

    /// <summary>The rough number of operations in <see cref="SquaredNorm"/>.</summary>
    public static double NormWork(CenteredPoints points) => Math.Min(ColumnWork(points), RowWork(points));

    /// <summary>The squared Frobenius norm, from whichever matrix is quicker to make.</summary>
    public static double SquaredNorm(CenteredPoints points)
    {
        if (ColumnWork(points) <= RowWork(points))
        {
            double[] values = OfColumns(points).Values;
            return DenseKernels.Dot(values, values);
        }
        double[] parts = new double[points.Rows.Count];
        ForEachRow(points, (i, products) =>
            parts[i] = 2 * DenseKernels.Dot(products, products) - products[i] * products[i]
        );
        return Compensated.Sum(parts);
    }

    // The tiles do about four products in the time of one product of rows.
    private static double ColumnWork(CenteredPoints points) =>
        points.Columns > MostStoredColumns
            ? double.PositiveInfinity
            : points.Problem.Ranks.TotalRows * (points.Columns / 8.0) * points.Columns;

    private static double RowWork(CenteredPoints points) =>
        points.Problem.Ranks.IsDistributed
            ? double.PositiveInfinity
            : points.Rows.Count * (points.Rows.Count / 2.0 * points.Rows.MeanLength + 2.0 * points.Columns);

    // Gives each row's products with the rows up to itself.
    private static void ForEachRow(CenteredPoints points, Action<int, ReadOnlySpan<double>> use)
    {
        int n = points.Rows.Count;
        int d = points.Columns;
        double[] roots = new double[n];
        for (int i = 0; i < n; i++)
            roots[i] = points.Root(i);
        double[]?[] scratch = new double[points.Problem.Workers.Size][];
        points.Problem.Workers.For(n, (long)Math.Min(RowWork(points), 1e18), (i, worker) =>
        {
            double[] own = scratch[worker] ??= new double[d + n];
            Span<double> centered = own.AsSpan(0, d);
            Span<double> products = own.AsSpan(d, i + 1);
            points.Center(i, centered);
            double offset = DenseKernels.Dot(centered, points.Mean);
            for (int j = 0; j <= i; j++)
                products[j] = roots[j] * (points.Project(j, centered) - offset);
            use(i, products);
        });
    }
}
