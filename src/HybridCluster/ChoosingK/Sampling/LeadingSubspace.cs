using System.Diagnostics;
using System.Runtime.Intrinsics;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>
/// The rows' coordinates along their directions of most variance, by a few steps of subspace iteration. The directions
/// are fitted without labels, so they fake no valley: the coordinates of a Gaussian sample are again those of one.
/// </summary>
internal sealed unsafe class LeadingSubspace(
    WorkerPool workers,
    int rows,
    int columns,
    int meanLength,
    Action<int, Entries> read
)
{
    /// <summary>The most directions. All of them are held in vector registers.</summary>
    public const int Most = 32;

    private const int Steps = 3;
    private const int Parts = 4;
    private const long MostValuesFitted = 1 << 21;

    /// <summary>A table of rows by <paramref name="rank"/>. It is not centred.</summary>
    public Centers Coordinates(int rank, double[] weights, Rng rng)
    {
        // basis[column, direction]
        var basis = new Centers(columns, Most);
        for (int i = 0; i < basis.Values.Length; i++)
            basis.Values[i] = i % Most < rank ? rng.NextDouble() - 0.5 : 0;
        int fitted = (int)Math.Min(rows, Math.Max(MostValuesFitted / meanLength, 1024));
        for (int step = 0; step < Steps; step++)
            basis = Orthonormal(Gather(Project(basis, fitted), weights), rank);

        var all = Project(basis, rows);
        var coordinates = new Centers(rows, rank);
        for (int i = 0; i < rows; i++)
            all[i][..rank].CopyTo(coordinates[i]);
        return coordinates;
    }

    private static void Multiply(Entries entries, Centers basis, Span<double> product)
    {
        Vector256<double> s0 = default;
        Vector256<double> s1 = default;
        Vector256<double> s2 = default;
        Vector256<double> s3 = default;
        Vector256<double> s4 = default;
        Vector256<double> s5 = default;
        Vector256<double> s6 = default;
        Vector256<double> s7 = default;
        var places = entries.Columns;
        var values = entries.Values;
        fixed (double* first = basis.Values)
        {
            for (int e = 0; e < entries.Count; e++)
            {
                Debug.Assert(places[e] < basis.Count, "The basis has a row for each column.");
                double* b = first + places[e] * Most;
                var x = Vector256.Create(values[e]);
                s0 += x * Vector256.Load(b);
                s1 += x * Vector256.Load(b + 4);
                s2 += x * Vector256.Load(b + 8);
                s3 += x * Vector256.Load(b + 12);
                s4 += x * Vector256.Load(b + 16);
                s5 += x * Vector256.Load(b + 20);
                s6 += x * Vector256.Load(b + 24);
                s7 += x * Vector256.Load(b + 28);
            }
        }
        ReadOnlySpan<Vector256<double>> sums = [s0, s1, s2, s3, s4, s5, s6, s7];
        for (int s = 0; s < sums.Length; s++)
            sums[s].CopyTo(product[(4 * s)..]);
    }

    // The number of the i-th of count evenly spaced rows.
    private int Spaced(int i, int count) => (int)((long)i * rows / count);

    // X basis
    private Centers Project(Centers basis, int count)
    {
        var scores = new Centers(count, Most);
        workers.For(Blocks.Of(count, (long)Most * meanLength), (start, end) =>
        {
            var entries = new Entries();
            for (int i = start; i < end; i++)
            {
                read(Spaced(i, count), entries);
                Multiply(entries, basis, scores[i]);
            }
        });
        return scores;
    }

    // X' W (scores - their mean), in which X need not be centred.
    private Centers Gather(Centers scores, double[] weights)
    {
        int count = scores.Count;
        double[] mean = new double[Most];
        double total = 0;
        for (int i = 0; i < count; i++)
        {
            total += weights[Spaced(i, count)];
            DenseKernels.AddScaled(scores[i], weights[Spaced(i, count)], mean);
        }
        var parts = new Centers[Parts];
        workers.For(Parts, (long)count * Most * meanLength, (part, _) =>
        {
            var entries = new Entries();
            parts[part] = new Centers(columns, Most);
            fixed (double* sums = parts[part].Values)
            fixed (double* first = scores.Values)
            {
                for (int i = part; i < count; i += Parts)
                {
                    workers.Cancellation.ThrowIfCancellationRequested();
                    read(Spaced(i, count), entries);
                    DenseKernels.AddScaled(mean, -1 / total, scores[i]);
                    double weight = weights[Spaced(i, count)];
                    for (int e = 0; e < entries.Count; e++)
                    {
                        Debug.Assert(entries.Columns[e] < columns, "The sums have a row for each column.");
                        double* sum = sums + entries.Columns[e] * Most;
                        DenseKernels.AddScaled(first + i * Most, weight * entries.Values[e], sum, Most);
                    }
                }
            }
        });
        for (int part = 1; part < Parts; part++)
            DenseKernels.AddScaled(parts[part].Values, 1, parts[0].Values);
        return parts[0];
    }

    // In place. A direction that only rounding tells from the earlier ones becomes zero.
    private Centers Orthonormal(Centers basis, int rank)
    {
        var directions = new OrthonormalBasis();
        for (int j = 0; j < rank; j++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            double[] direction = new double[columns];
            for (int column = 0; column < columns; column++)
                direction[column] = basis[column][j];
            directions.Add(direction);
            for (int column = 0; column < columns; column++)
                basis[column][j] = direction[column];
        }
        return basis;
    }
}
