namespace HybridCluster;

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
    public static double LeadingSum(Cloud cloud, int count)
    {
        if (count == 0 || cloud.Cost == 0)
            return 0;
        if (count >= cloud.Columns || count >= cloud.Count - 1)
            return cloud.Cost;

        // Every entry is a sum whose rounding is at most its length times 2^-53, of terms that implicit centring leaves
        // as large as the mean.
        double offset = Math.Sqrt(DenseKernels.Dot(cloud.Mean, cloud.Mean)) / cloud.Radius;
        double rounding = (cloud.Problem.Ranks.TotalRows + cloud.Columns + 64.0) / (1L << 51);
        bool byRows = !cloud.Problem.Ranks.IsDistributed && cloud.Rows.Count < cloud.Columns;
        if ((byRows ? cloud.Rows.Count : cloud.Columns) > MostDenseOrder)
            return cloud.Cost * Math.Min(1, ByLanczos(cloud, count, rounding * (1 + offset) * MostSteps));

        double[] values = cloud.Algebra.Eigen(
            byRows ? Gram.OfRows(cloud) : Gram.OfColumns(cloud),
            vectors: false,
            cloud.Problem.Team.Cancellation
        );
        return cloud.Cost
            * Math.Min(1, Compensated.Sum(values.AsSpan(0, count)) + count * rounding * (byRows ? 1 + offset : 1));
    }

    // In Lanczos's basis and its complement, the matrix is diag(T, B) plus a coupling with eigenvalues +-remainder. By
    // Ky Fan's inequality that adds at most the remainder. Any j eigenvalues of B add up to at most its trace, and
    // sqrt(j) times its norm.
    private static double ByLanczos(Cloud cloud, int count, double rounding)
    {
        using var scatter = new StreamedScatter(cloud);
        int steps = Math.Clamp(Math.Min(2 * count + 60, BasisValues / scatter.Order), 8, MostSteps);
        using var lanczos = new Lanczos(scatter, cloud.Algebra, 0, steps, cloud.Problem.Team.Cancellation);
        double[] values = lanczos.RitzValues();
        double trace = Math.Max(1 - Compensated.Sum(values), 0);
        double norm = trace;
        if (Gram.NormWork(cloud) <= MostNormWork)
            norm = Math.Sqrt(
                Math.Max(
                    Gram.SquaredNorm(cloud)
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
