namespace HybridCluster;

/// <summary>
/// The products of a cloud's centred columns, or of its centred rows, over its cost. The two matrices have the same
/// eigenvalues, zeros aside, and those add up to 1. The cost must be above 0.
/// </summary>
internal static class Gram
{
    private const int Batch = 64;
    private const int MostParts = 16;
    private const int MostStoredColumns = 4096;

    /// <summary>The scatter matrix, over all ranks.</summary>
    public static Centers OfColumns(Cloud cloud)
    {
        int d = cloud.Columns;
        var parts = Blocks
            .Of(cloud.Rows.Count, (long)d * d)
            .AtMost(Math.Clamp(cloud.Rows.Count / Math.Max(6 * d, 512), 1, MostParts));
        var sums = new AlignedMatrix?[parts.Count];
        var gram = new Centers(d, d);
        try
        {
            cloud.Problem.Team.For(parts.Count, parts.Work, (part, _) =>
            {
                using var batch = new AlignedMatrix(Batch, d);
                var sum = sums[part] = new(batch.Stride, d);
                for (int first = parts.Start(part), end = parts.End(part); first < end; first += Batch)
                {
                    cloud.Problem.Team.Cancellation.ThrowIfCancellationRequested();
                    int count = Math.Min(Batch, end - first);
                    for (int r = 0; r < count; r++)
                        cloud.Center(first + r, batch[r]);
                    cloud.Algebra.AddGram(batch, count, sum);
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
        cloud.Problem.Ranks.Sum(gram.Values);
        for (int i = 0; i < d; i++)
        {
            for (int j = 0; j < i; j++)
                gram[j][i] = gram[i][j];
        }
        return gram;
    }

    /// <summary>The lower triangle of the rows' products. They must all be on this rank.</summary>
    public static Centers OfRows(Cloud cloud)
    {
        var gram = new Centers(cloud.Rows.Count, cloud.Rows.Count);
        ForEachRow(cloud, (i, products) => products.CopyTo(gram[i]));
        return gram;
    }

    /// <summary>The rough number of operations in <see cref="SquaredNorm"/>.</summary>
    public static double NormWork(Cloud cloud) => Math.Min(ColumnWork(cloud), RowWork(cloud));

    /// <summary>The squared Frobenius norm, from whichever matrix is quicker to make.</summary>
    public static double SquaredNorm(Cloud cloud)
    {
        if (ColumnWork(cloud) <= RowWork(cloud))
        {
            double[] values = OfColumns(cloud).Values;
            return DenseKernels.Dot(values, values);
        }
        double[] parts = new double[cloud.Rows.Count];
        ForEachRow(cloud, (i, products) =>
            parts[i] = 2 * DenseKernels.Dot(products, products) - products[i] * products[i]
        );
        return Compensated.Sum(parts);
    }

    // The tiles do about four products in the time of one product of rows.
    private static double ColumnWork(Cloud cloud) =>
        cloud.Columns > MostStoredColumns
            ? double.PositiveInfinity
            : cloud.Problem.Ranks.TotalRows * (cloud.Columns / 8.0) * cloud.Columns;

    private static double RowWork(Cloud cloud) =>
        cloud.Problem.Ranks.IsDistributed
            ? double.PositiveInfinity
            : cloud.Rows.Count * (cloud.Rows.Count / 2.0 * cloud.Rows.MeanLength + 2.0 * cloud.Columns);

    // Gives each row's products with the rows up to itself.
    private static void ForEachRow(Cloud cloud, Action<int, ReadOnlySpan<double>> use)
    {
        int n = cloud.Rows.Count;
        int d = cloud.Columns;
        double[] roots = new double[n];
        for (int i = 0; i < n; i++)
            roots[i] = cloud.Root(i);
        double[]?[] scratch = new double[cloud.Problem.Team.Size][];
        cloud.Problem.Team.For(n, (long)Math.Min(RowWork(cloud), 1e18), (i, worker) =>
        {
            double[] own = scratch[worker] ??= new double[d + n];
            Span<double> centered = own.AsSpan(0, d);
            Span<double> products = own.AsSpan(d, i + 1);
            cloud.Center(i, centered);
            double offset = DenseKernels.Dot(centered, cloud.Mean);
            for (int j = 0; j <= i; j++)
                products[j] = roots[j] * (cloud.Project(j, centered) - offset);
            use(i, products);
        });
    }
}
