using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// A leaf's points along one direction: their distinct positions, ascending and measured from the mean. They must all
/// be on this rank.
/// </summary>
internal sealed class SortedProjection
{
    // Positions closer than this share of their deviation differ by rounding alone, and count as one.
    private const double Same = 1.0 / (1L << 40);

    private readonly double[] positions;
    private readonly double[] weights;
    private readonly int[] rowsUpTo;
    private readonly int count;

    private SortedProjection(double[] values, double[]? valueWeights, int rows, double origin)
    {
        positions = values;
        weights = valueWeights ?? GC.AllocateUninitializedArray<double>(rows);
        rowsUpTo = GC.AllocateUninitializedArray<int>(rows);
        Origin = origin;
        if (valueWeights is null)
            Array.Fill(weights, 1);
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < rows; i++)
        {
            double weight = weights[i];
            Mass += weight;
            sum += weight * values[i];
        }
        Mean = sum / Mass;
        for (int i = 0; i < rows; i++)
            squares += weights[i] * SquaredDifference.Of(values[i], Mean);
        Deviation = Math.Sqrt(squares / Mass);

        // Whole weights count as copies; smaller ones must not make the rows seem fewer than they are.
        Bandwidth = Deviation * Math.Pow(4 / (3 * Math.Max(Mass, rows)), 0.2);
        for (int i = 0; i < rows; i++)
        {
            if (count > 0 && values[i] - positions[count - 1] <= Same * Deviation)
            {
                weights[count - 1] += weights[i];
            }
            else
            {
                positions[count] = values[i];
                weights[count] = weights[i];
                count++;
            }
            rowsUpTo[count - 1] = i + 1;
        }
    }

    public ReadOnlySpan<double> Positions => positions.AsSpan(0, count);

    public ReadOnlySpan<double> Weights => weights.AsSpan(0, count);

    /// <summary>How many rows lie at each position or before it.</summary>
    public ReadOnlySpan<int> RowsUpTo => rowsUpTo.AsSpan(0, count);

    /// <summary>The product of the direction with a point at position 0.</summary>
    public double Origin { get; }

    public double Mass { get; }

    /// <summary>The mean position: 0 but for rounding.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation, dividing by the mass.</summary>
    public double Deviation { get; }

    /// <summary>Silverman's rule: h = deviation (4 / 3n)^(1/5).</summary>
    public double Bandwidth { get; }

    public static SortedProjection Along(CenteredPoints points, double[] direction)
    {
        double origin = DenseKernels.Dot(points.Mean, direction);
        double[] values = GC.AllocateUninitializedArray<double>(points.Rows.Count);
        points.Problem.Workers.For(points.Problem.RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
                values[i] = points.Project(i, direction) - origin;
        });
        if (!points.Rows.IsWeighted)
        {
            BucketSort.Sort(values, default, points.Problem.Workers);
            return new(values, null, values.Length, origin);
        }

        // Rows without weight are left out.
        double[] weights = new double[values.Length];
        int rows = 0;
        for (int i = 0; i < values.Length; i++)
        {
            values[rows] = values[i];
            weights[rows] = points.Weight(i);
            rows += weights[rows] > 0 ? 1 : 0;
        }
        BucketSort.Sort(values.AsSpan(0, rows), weights.AsSpan(0, rows), points.Problem.Workers);
        return new(values, weights, rows, origin);
    }
}
