using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster;

/// <summary>How far a row x is from a centre c. Each metric comes with the centre that minimises it.</summary>
public sealed class Metric
{
    internal Metric(MetricKind kind, Distance? distance, Centers? matrix = null)
    {
        Kind = kind;
        Distance = distance;
        Matrix = matrix;
    }

    /// <summary>The squared Euclidean distance. Centres are means.</summary>
    public static Metric Euclidean => Declared("euclidean");

    /// <summary>1 - cos(x, c). Centres have length 1. A row of zeros is at distance 1 from every centre.</summary>
    public static Metric Cosine => Declared("cosine");

    /// <summary>The sum of |x - c|. Centres are the medians of the columns.</summary>
    public static Metric Manhattan => Declared("manhattan");

    /// <summary>
    /// The sum of x ln(x / c) - x + c, for values of 0 or more. With <see cref="Scaling.L1"/> the rows become
    /// distributions, and this is their Kullback-Leibler divergence.
    /// </summary>
    public static Metric KullbackLeibler => Declared("kl");

    /// <summary>The sum of x / c - ln(x / c) - 1, for values above 0.</summary>
    public static Metric ItakuraSaito => Declared("itakura-saito");

    /// <summary>
    /// (x - c)' A (x - c), where A is the inverse of the data's covariance (which divides by the total weight).
    /// </summary>
    public static Metric Mahalanobis => Declared("mahalanobis");

    /// <summary>
    /// The data are distances already: row i holds, in column j, how far it is from training row j. They are used as
    /// given, and need not be symmetric. A fit takes a square matrix and finds medoids, whose rows are the centres.
    /// </summary>
    public static Metric Precomputed => Declared("precomputed");

    /// <summary>The name that the tool and the model file use.</summary>
    public string Name => Kind.Name;

    /// <summary>The metrics of coordinates that need nothing from the caller.</summary>
    internal static Metric[] Named =>
        [.. MetricKind.Table.All.Select(kind => kind.Metric).OfType<Metric>().Except([Precomputed])];

    internal MetricKind Kind { get; }

    /// <summary>Null where the distance depends on the data.</summary>
    internal Distance? Distance { get; }

    /// <summary>The caller's Mahalanobis matrix, if there is one.</summary>
    internal Centers? Matrix { get; }

    /// <summary>(x - c)' A (x - c) for a matrix of the caller's.</summary>
    /// <param name="matrix">A, row after row: symmetric and positive definite. It is copied.</param>
    public static Metric MahalanobisWith(ReadOnlySpan<double> matrix)
    {
        int order = (int)Math.Sqrt(matrix.Length);
        if (order == 0 || order * order != matrix.Length || !double.IsFinite(DenseKernels.LargestMagnitude(matrix)))
            throw new InvalidInputException(
                $"The Mahalanobis matrix has {matrix.Length} values: it must be square, and all finite."
            );
        var a = new Centers(matrix.ToArray(), order);
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (Math.Abs(a[i][j] - a[j][i]) > 1e-9 * Math.Sqrt(Math.Abs(a[i][i])) * Math.Sqrt(Math.Abs(a[j][j])))
                    throw new InvalidInputException(
                        $"The Mahalanobis matrix is not symmetric at row {i}, column {j} (counted from 0)."
                    );
            }
        }
        return new(Mahalanobis.Kind, null, a);
    }

    /// <summary>The Bregman divergence of a convex function. Centres are means.</summary>
    /// <param name="generator">The function.</param>
    public static Metric Bregman(IBregmanGenerator generator) =>
        new(MetricKind.Bregman, new CustomBregman(generator ?? throw new ArgumentNullException(nameof(generator))));

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The distance as it applies to these rows.</summary>
    internal Distance Bind(Rows rows, WorkerPool workers, Ranks ranks)
    {
        if (Distance is not null)
            return Distance;
        if (Matrix is not null && Matrix.Columns != rows.Columns)
            throw new InvalidInputException(
                $"The Mahalanobis matrix is {Matrix.Columns} by {Matrix.Columns}, "
                    + $"but the data have {rows.Columns} columns."
            );
        if (rows.Columns > Distances.Mahalanobis.MostColumns)
            throw new InvalidInputException(
                $"The mahalanobis metric takes at most {Distances.Mahalanobis.MostColumns} columns, "
                    + $"and the data have {rows.Columns}. Use the euclidean metric with a scaling."
            );
        double[] mean = Moments.Mean(rows, workers, ranks);
        return Matrix is null
            ? Distances.Mahalanobis.FromCovariance(
                Moments.Covariance(rows, mean, workers, ranks),
                mean,
                workers.Cancellation
            )
            : Distances.Mahalanobis.FromMatrix(Matrix, mean, workers.Cancellation);
    }

    private static Metric Declared(string name) => MetricKind.Table.Find(name)!.Metric!;
}
