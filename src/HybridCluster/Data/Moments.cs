using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Data;

/// <summary>Weighted means, variances and covariances of the columns, over the rows of all ranks.</summary>
internal static unsafe class Moments
{
    private const int MostParts = 16;

    public static double[] Mean(Rows rows, WorkerPool workers, Ranks ranks)
    {
        // [high, mass | low, mass]
        int d = rows.Columns;
        double[] sums = Gather(
            rows,
            workers,
            ranks,
            2 * d + 2,
            (i, sum) =>
            {
                fixed (double* high = sum)
                    rows[i].AddTo(high, high + d + 1, rows.Weight(i));
                Compensated.Add(ref sum[d], ref sum[2 * d + 1], rows.Weight(i));
            },
            lowOffset: d + 1
        );
        double[] mean = new double[d];
        fixed (double* high = sums)
        fixed (double* quotient = mean)
            Compensated.Divide(high, high + d + 1, sums[d], sums[2 * d + 1], quotient, d);
        return mean;
    }

    /// <summary>Each column's variance, dividing by the total weight.</summary>
    public static double[] Variances(Rows rows, double[] mean, WorkerPool workers, Ranks ranks)
    {
        // [squares | weight of the rows that store the column | total weight]
        int d = rows.Columns;
        double[] sums = Gather(rows, workers, ranks, 2 * d + 1, (i, sum) =>
        {
            var row = rows[i];
            double weight = rows.Weight(i);
            for (int e = 0; e < row.Length; e++)
            {
                int column = row.Column(e);
                sum[column] += weight * SquaredDifference.Of(row.Value(e), mean[column]);
                sum[d + column] += weight;
            }
            sum[2 * d] += weight;
        });
        double[] variances = new double[d];
        for (int column = 0; column < d; column++)
            variances[column] =
                (sums[column] + (sums[2 * d] - sums[d + column]) * mean[column] * mean[column]) / sums[2 * d];
        return variances;
    }

    /// <summary>The lower triangle of the covariance, dividing by the total weight.</summary>
    public static Centers Covariance(Rows rows, double[] mean, WorkerPool workers, Ranks ranks)
    {
        const int Batch = 64;
        int d = rows.Columns;
        var covariance = new Centers(d, d);
        var batch = new Centers(d, Batch);
        double[] centered = new double[d];
        double mass = 0;
        for (int first = 0; first < rows.Count; first += Batch)
        {
            // Columns of sqrt(w) (x - mean), so that each entry grows by one dot product.
            Array.Clear(batch.Values);
            for (int i = first; i < Math.Min(first + Batch, rows.Count); i++)
            {
                rows[i].CopyTo(centered);
                double root = Math.Sqrt(rows.Weight(i));
                for (int column = 0; column < d; column++)
                    batch[column][i - first] = root * (centered[column] - mean[column]);
                mass += rows.Weight(i);
            }
            workers.For(d, (long)d * d * Batch / 2, (a, _) =>
            {
                for (int b = 0; b <= a; b++)
                    covariance[a][b] += DenseKernels.Dot(batch[a], batch[b]);
            });
        }
        ranks.Sum(covariance.Values);
        mass = ranks.Sum(mass);
        foreach (ref double value in covariance.Values.AsSpan())
            value /= mass;
        return covariance;
    }

    // Sums what each row adds to a vector, over a fixed number of parts merged in order. From lowOffset on, if given,
    // the vector holds rounding errors.
    private static double[] Gather(
        Rows rows,
        WorkerPool workers,
        Ranks ranks,
        int length,
        Action<int, double[]> add,
        int lowOffset = 0
    )
    {
        var blocks = Blocks
            .Of(rows.Count, 4L * rows.MeanLength)
            .AtMost((int)Math.Clamp(rows.Bytes / 64 / length, 1, MostParts));
        double[][] parts = new double[blocks.Count][];
        workers.For(blocks.Count, blocks.Work, (block, _) =>
        {
            parts[block] = new double[length];
            for (int i = blocks.Start(block); i < blocks.End(block); i++)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                add(i, parts[block]);
            }
        });
        double[] total = new double[length];
        foreach (double[] part in parts)
        {
            for (int c = 0; c < length; c++)
            {
                if (c < lowOffset)
                    Compensated.Add(ref total[c], ref total[lowOffset + c], part[c]);
                else
                    total[c] += part[c];
            }
        }
        if (lowOffset > 0)
            ranks.Sum(total.AsSpan(0, lowOffset), total.AsSpan(lowOffset));
        else
            ranks.Sum(total);
        return total;
    }
}
