using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// What the searches learn once about a data set and share among all runs on it. None of it can change a result.
/// </summary>
internal sealed class AssignmentCache(Rows rows, Distance distance, double magnitude, Tuning tuning) : IDisposable
{
    private const int OriginSample = 31;

    private readonly Lock gate = new();
    private double[]? origin;
    private Projection? projection;
    private bool projectionTried;

    /// <summary>All rows of this rank.</summary>
    public Rows Rows => rows;

    public Tuning Tuning => tuning;

    public TileKernels Kernels { get; } = TileKernels.For(tuning.InstructionSet ?? InstructionSets.Chosen);

    /// <summary>A bound on every value, after the distance's row factor.</summary>
    public double Magnitude { get; } = distance.IsSpherical ? 1 : magnitude;

    /// <summary>
    /// A point among dense rows, from which float arithmetic measures them, so that data far from zero keep their
    /// digits. It is the columns' medians in a small sample, which outliers do not drag away, and float rows hold it
    /// exactly.
    /// </summary>
    public double[] Origin => origin ??= FindOrigin();

    /// <summary>
    /// The rows in a few principal directions, built for the first search that it would repay; null if there is none.
    /// </summary>
    public Projection? ProjectionFor(Problem problem, long centerVisits)
    {
        if (tuning.Projection == false || rows.IsSparse || !distance.HasEuclideanBounds)
            return null;
        lock (gate)
        {
            if (
                !projectionTried
                && (tuning.Projection == true || Projection.Repays(rows, problem.Rows.Count, centerVisits))
            )
            {
                projection = Projection.Build(rows, problem);
                projectionTried = true;
            }
            return projection;
        }
    }

    public void Dispose() => projection?.Dispose();

    private double[] FindOrigin()
    {
        double[] medians = new double[rows.Columns];
        int count = (Math.Min(rows.Count, OriginSample) - 1) | 1;
        if (count < 1)
            return medians;
        var sample = new Row[count];
        double[] factors = new double[count];
        double[] values = new double[count];
        for (int s = 0; s < count; s++)
        {
            sample[s] = rows[(int)((long)rows.Count * s / count)];
            factors[s] = distance.RowFactor(sample[s]);
        }
        for (int column = 0; column < medians.Length; column++)
        {
            for (int s = 0; s < count; s++)
            {
                double value = sample[s].Value(column) * factors[s];
                int place = s;
                for (; place > 0 && values[place - 1] > value; place--)
                    values[place] = values[place - 1];
                values[place] = value;
            }
            medians[column] = rows.IsSingle ? (float)values[count / 2] : values[count / 2];
        }
        return medians;
    }
}
