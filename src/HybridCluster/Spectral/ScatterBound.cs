using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// A proved upper bound on the sum of a scatter matrix's largest eigenvalues. Lanczos's values alone are lower bounds.
/// </summary>
internal static class ScatterBound
{
    private const int MostDenseOrder = 1536;
    private const int BasisValues = 1 << 24;
    private const int MostSteps = 300;
    private const double MostNormWork = 3e10;

    /// <summary>
    /// It is the sum itself, to rounding, if the rows or the columns are at most 1536; otherwise it is looser.
    /// </summary>
    public static double LeadingSum(CenteredPoints points, int count)
    {
        if (count == 0 || points.Cost == 0)
            return 0;
        if (count >= points.Columns || count >= points.Count - 1)
            return points.Cost;

        // Every entry is a sum whose rounding is at most its length times 2^-53, of terms that implicit centring leaves
        // as large as the mean.
        double offset = Math.Sqrt(DenseKernels.Dot(points.Mean, points.Mean)) / points.Radius;
        double rounding = (points.Problem.Ranks.TotalRows + points.Columns + 64.0) / (1L << 51);
        bool byRows = !points.Problem.Ranks.IsDistributed && points.Rows.Count < points.Columns;
        if ((byRows ? points.Rows.Count : points.Columns) > MostDenseOrder)
            return points.Cost * Math.Min(1, ByLanczos(points, count, rounding * (1 + offset) * MostSteps));

        double[] values = points.Algebra.Eigen(
            byRows ? Gram.OfRows(points) : Gram.OfColumns(points),
            vectors: false,
            points.Problem.Workers.Cancellation
        );
        return points.Cost
            * Math.Min(1, Compensated.Sum(values.AsSpan(0, count)) + count * rounding * (byRows ? 1 + offset : 1));
    }

    // In Lanczos's basis and its complement, the matrix is diag(T, B) plus a coupling with eigenvalues +-remainder. By
    // Ky Fan's inequality that adds at most the remainder. Any j eigenvalues of B add up to at most its trace, and
    // sqrt(j) times its norm.
    private static double ByLanczos(CenteredPoints points, int count, double rounding)
    {
        using var scatter = new StreamedScatter(points);
        int steps = Math.Clamp(Math.Min(2 * count + 60, BasisValues / scatter.Order), 8, MostSteps);
        using var lanczos = new Lanczos(scatter, points.Algebra, 0, steps, points.Problem.Workers.Cancellation);
        double[] values = lanczos.RitzValues();
        double trace = Math.Max(1 - Compensated.Sum(values), 0);
        double norm = trace;
        if (Gram.NormWork(points) <= MostNormWork)
            norm = Math.Sqrt(
                Math.Max(
                    Gram.SquaredNorm(points)
                        - DenseKernels.Dot(values, values)
                        - 2 * lanczos.Remainder * lanczos.Remainder,
                    0
                ) + rounding
            );

        double bound = 0;
        double seen = 0;
        for (int i = 0; i <= Math.Min(count, values.Length); i++)
        {
            seen += i > 0 ? values[i - 1] : 0;
            bound = Math.Max(bound, seen + Math.Min(trace, Math.Sqrt(count - i) * norm));
        }
        return bound + lanczos.Remainder + count * rounding;
    }
}
