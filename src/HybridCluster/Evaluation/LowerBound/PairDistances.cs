using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// The squared Euclidean distances among a few rows, or under the cosine metric among their directions. They are sums
/// of squared differences, so nothing cancels, and are lowered by their rounding, so none is above its true value.
/// </summary>
internal static class PairDistances
{
    private const double Roundoff = Compensated.Roundoff;

    /// <summary>The lower triangle.</summary>
    public static Centers Of(Problem problem, int[] rows)
    {
        var squares = problem.Rows.IsSparse ? OfSparse(problem, rows) : OfDense(problem, rows);
        int longest = rows.Max(row => problem.Rows[row].Length);
        double terms = 2.0 * longest + 16;

        // A computed direction is within (length + 8) 2^-53 of the true one.
        double shift = problem.Distance.IsSpherical ? terms * Roundoff : 0;
        foreach (ref double square in squares.Values.AsSpan())
        {
            double root = Math.Max(0, Math.Sqrt(square) * (1 - terms * Roundoff) - shift);
            square = Math.Max(0, root * root - terms * double.Epsilon);
        }
        return squares;
    }

    private static Centers OfDense(Problem problem, int[] rows)
    {
        var squares = new Centers(rows.Length, rows.Length);
        double[][] points = new double[rows.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            var row = problem.Rows[rows[i]];
            points[i] = new double[row.Length];
            row.AddTo(points[i], problem.Distance.RowFactor(row));
            for (int j = 0; j < i; j++)
                squares[i][j] = DenseKernels.SquaredDistance(points[i], points[j]);
        }
        return squares;
    }

    // Each row of a pair sums over its own entries, and a column that both have counts half for each.
    private static Centers OfSparse(Problem problem, int[] rows)
    {
        var squares = new Centers(rows.Length, rows.Length);
        double[] factors = Array.ConvertAll(rows, row => problem.Distance.RowFactor(problem.Rows[row]));
        double[] point = new double[problem.Rows.Columns];
        for (int i = 0; i < rows.Length; i++)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            var row = problem.Rows[rows[i]];
            row.AddTo(point, factors[i]);
            for (int j = 0; j < rows.Length; j++)
                squares[Math.Max(i, j)][Math.Min(i, j)] += OverEntries(problem.Rows[rows[j]], factors[j], point);
            for (int entry = 0; entry < row.Length; entry++)
                point[row.Column(entry)] = 0;
        }
        return squares;
    }

    private static double OverEntries(in Row row, double factor, double[] other)
    {
        double sum = 0;
        for (int entry = 0; entry < row.Length; entry++)
        {
            double own = factor * row.Value(entry);
            double theirs = other[row.Column(entry)];
            if (own != 0)
                sum += (own - theirs) * (own - theirs) * (theirs == 0 ? 1 : 0.5);
        }
        return sum;
    }
}
