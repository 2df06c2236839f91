using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// Rows that hold their own distances to the training rows. A centre stands for the training row in whose column it is
/// least, the first of equals. So a medoid's centre is its row of the matrix, and the mean of a cluster's rows stands
/// for the training row that serves the cluster best.
/// </summary>
internal sealed unsafe class Precomputed : Distance
{
    public override bool HasDomain => true;

    public override bool MeasuresPairs => true;

    /// <summary>The training row that a centre stands for.</summary>
    public static int ColumnOf(ReadOnlySpan<double> center)
    {
        int least = 0;
        for (int column = 1; column < center.Length; column++)
        {
            if (center[column] < center[least])
                least = column;
        }
        return least;
    }

    public override CenterDistances Measure(Centers centers, bool forSparseRows) => new ColumnDistances(centers);

    public override CenterRule NewCenterRule(Rows rows, WorkerPool workers, Ranks ranks, int clusters) =>
        new ClusterSums(rows, this, workers, ranks, clusters);

    public override double MergeCost(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB) =>
        ReducedMass(massA, massB) * (a[ColumnOf(b)] + b[ColumnOf(a)]) / 2;

    // A zero before the diagonal would make the centre stand for another row, so it becomes the next number up.
    public override void MedoidAt(Rows rows, int row, Span<double> center)
    {
        rows[row].CopyTo(center);
        foreach (ref double value in center[..rows.Source(row)])
            value = value == 0 ? double.Epsilon : value;
    }

    public override void CheckRow(in Row row, int columns, long number)
    {
        if (row.IsSparse)
        {
            throw new InvalidInputException(
                "The precomputed metric needs a dense matrix: in a sparse one, every missing entry would be a "
                    + "distance of 0."
            );
        }
        int column = row.IsSingle
            ? FirstNegative(new ReadOnlySpan<float>(row.Values, columns))
            : FirstNegative(new ReadOnlySpan<double>(row.Values, columns));
        if (column < 0)
            return;
        throw new InvalidInputException(
            number,
            column,
            $"the value is {Text(row.Value(column))}, but a precomputed distance cannot be negative."
        );
    }

    public override void CheckTrainingRows(Dataset data)
    {
        using var pinned = data.Pin();
        var rows = pinned.Rows;
        if (rows.Count != rows.Columns)
        {
            throw new InvalidInputException(
                $"The precomputed metric needs a square matrix of distances, but there are {rows.Count} rows of "
                    + $"{rows.Columns} columns."
            );
        }
        for (int row = 0; row < rows.Count && !rows.IsSparse; row++)
        {
            double own = rows[row].Value(row);
            if (own == 0)
                continue;
            throw new InvalidInputException(
                row,
                row,
                $"the value is {Text(own)}, but a row's distance to itself, on the diagonal, must be 0."
            );
        }
    }

    [MethodImpl(Hot.Code)]
    private static int FirstNegative<T>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
    {
        int first = 0;
        for (; first + Vector<T>.Count <= values.Length; first += Vector<T>.Count)
        {
            if (Vector.LessThanAny(new Vector<T>(values[first..]), Vector<T>.Zero))
                break;
        }
        for (; first < values.Length; first++)
        {
            if (values[first] < T.Zero)
                return first;
        }
        return -1;
    }

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private sealed class ColumnDistances(Centers centers) : CenterDistances(centers)
    {
        private readonly int[] columns = new int[centers.Count];

        // Callers go through the centres in order, and each lies in another line of memory.
        public override double Score(in Row row, int center)
        {
            if (center == 0)
            {
                foreach (int column in columns)
                    CpuCache.Prefetch((byte*)row.Values + (long)column * (row.IsSingle ? 4 : 8));
            }
            return row.Value(columns[center]);
        }

        protected override void Renew(int center) => columns[center] = ColumnOf(Centers[center]);
    }
}
