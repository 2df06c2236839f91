using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// Leading eigenvalues of a scatter matrix, descending. Past the matrix's rank, values and directions are zero.
/// </summary>
/// <param name="Values">The scatter along each direction.</param>
/// <param name="Directions">Orthonormal rows, each with its largest entry positive.</param>
/// <param name="Residuals">|S v - value v| for each.</param>
internal sealed record Spectrum(double[] Values, Centers Directions, double[] Residuals);

/// <summary>
/// The principal directions of points, by whichever way their shape makes quickest. Where eigenvalues are equal, every
/// way gives the part of the same fixed start that lies in their eigenspace, so the choice shows only in the rounding.
/// </summary>
internal static unsafe class Principal
{
    private const int MostRowsForSvd = 16;
    private const int MostColumnsForEigen = 32;
    private const int MostColumnsForGram = 128;
    private const int BasisValues = 1 << 20;
    private const int FewestSteps = 24;
    private const int MostSteps = 64;
    private const double Tolerance = 1e-11;
    private const double RoughTolerance = 0.03;
    private const double SameValue = 1e-10;
    private const double Negligible = 1e-14;

    // A rough direction is taken from about this many stored values, and from at least this many rows.
    private const int SampleValues = 1 << 19;
    private const int SampleRows = 512;

    /// <summary>The first directions, or as many as there are columns.</summary>
    public static Spectrum Directions(CenteredPoints points, int count)
    {
        int d = points.Columns;
        int n = points.Rows.Count;
        var cancellation = points.Problem.Workers.Cancellation;
        if (points.Cost == 0 || count == 0)
            return Blank(points, count);
        if (!points.Problem.Ranks.IsDistributed && !points.Rows.IsSparse && n <= MostRowsForSvd && n < d)
        {
            var rows = new Centers(n, d);
            for (int i = 0; i < n; i++)
                points.Center(i, rows[i]);
            double[] values = points.Algebra.Svd(rows, cancellation);
            foreach (ref double value in values.AsSpan())
                value *= value;
            using var streamed = new StreamedScatter(points);
            return FromEigenvectors(points, streamed, values, rows, count);
        }

        var gram = d <= MostColumnsForEigen || GramRepays(points) ? Gram.OfColumns(points) : null;
        using Scatter scatter = gram is null ? new StreamedScatter(points) : new StoredScatter(gram, points.Algebra);
        return d <= MostColumnsForEigen
            ? FromEigenvectors(points, scatter, points.Algebra.Eigen(gram!, vectors: true, cancellation), gram!, count)
            : ByLanczos(points, scatter, count, Tolerance);
    }

    public static double[] First(CenteredPoints points) => Directions(points, 1).Directions.Values;

    /// <summary>
    /// The first direction well enough to start 2-means from: for many points, a few steps on a fixed sample of them.
    /// </summary>
    /// <param name="points">The points.</param>
    /// <param name="firstRow">
    /// The number, among all rows, of this rank's first; the sample is then the same however the rows are shared out.
    /// </param>
    public static double[] Rough(CenteredPoints points, long firstRow)
    {
        double stored = StoredValues(points);
        if (stored <= SampleValues)
            return First(points);
        double share = Math.Max(SampleValues / stored, (double)SampleRows / points.Problem.Ranks.TotalRows);
        var sample = new List<int>();
        for (int i = 0; i < points.Rows.Count; i++)
        {
            bool isDrawn = Scatter.Hash(~(firstRow + points.Rows.Source(i))) < share;

            // Heavy rows are too important to leave to chance.
            if (isDrawn || points.Weight(i) * share > 2 * points.Mass / points.Count)
                sample.Add(i);
        }
        using var scatter = new StreamedScatter(points, [.. sample]);
        return ByLanczos(points, scatter, 1, RoughTolerance).Directions.Values;
    }

    // Forming the scatter matrix pays for few columns, more rows than columns, and rows that are at least half full.
    private static bool GramRepays(CenteredPoints points) =>
        points.Columns <= MostColumnsForGram
        && points.Count > points.Columns
        && StoredValues(points) > points.Problem.Ranks.TotalRows * (points.Columns / 2.0);

    private static double StoredValues(CenteredPoints points)
    {
        if (!points.Rows.IsSparse)
            return points.Problem.Ranks.Sum((double)points.Rows.Count * points.Columns);
        double stored = 0;
        for (int i = 0; i < points.Rows.Count; i++)
            stored += points.Rows[i].Length;
        return points.Problem.Ranks.Sum(stored);
    }

    private static Spectrum Blank(CenteredPoints points, int count)
    {
        count = Math.Min(count, points.Columns);
        return new(new double[count], new Centers(count, points.Columns), new double[count]);
    }

    private static Spectrum ByLanczos(CenteredPoints points, Scatter scatter, int count, double tolerance)
    {
        var spectrum = Blank(points, count);
        count = Math.Min(count, scatter.Order);
        using var lanczos = new Lanczos(
            scatter,
            points.Algebra,
            count,
            Math.Clamp(BasisValues / Math.Max(scatter.Order, 1), FewestSteps, MostSteps),
            points.Problem.Workers.Cancellation
        );
        using var vector = new AlignedMatrix(1, scatter.Order);
        for (int j = 0; j < count; j++)
        {
            var (value, residual) = lanczos.Next(tolerance, vector[0]);
            if (!(value > Negligible))
                break;
            for (int e = 0; e < scatter.Order; e++)
                spectrum.Directions[j][scatter.Column(e)] = vector[0][e];
            Record(spectrum, j, value * points.Cost, residual * points.Cost);
        }
        return spectrum;
    }

    private static Spectrum FromEigenvectors(
        CenteredPoints points,
        Scatter scatter,
        double[] values,
        Centers vectors,
        int count
    )
    {
        var spectrum = Blank(points, count);
        using var work = new AlignedMatrix(2, points.Columns);
        for (int j = 0; j < Math.Min(spectrum.Values.Length, values.Length) && values[j] > Negligible; j++)
        {
            var direction = spectrum.Directions[j];
            scatter.Start(j, work[0]);
            for (int i = 0; i < values.Length; i++)
            {
                if (Math.Abs(values[i] - values[j]) <= SameValue * values[j])
                    DenseKernels.AddScaled(vectors[i], DenseKernels.Dot(vectors[i], work[0]), direction);
            }
            for (int i = 0; i < j; i++)
                DenseKernels.AddScaled(
                    spectrum.Directions[i],
                    -DenseKernels.Dot(spectrum.Directions[i], direction),
                    direction
                );
            if (VectorKernels.Normalize(direction) == 0)
                vectors[j].CopyTo(direction);

            direction.CopyTo(work[0]);
            scatter.Multiply(work.Address(0), work.Address(1));
            DenseKernels.AddScaled(direction, -values[j], work[1]);
            Record(spectrum, j, values[j] * points.Cost, VectorKernels.Normalize(work[1]) * points.Cost);
        }
        return spectrum;
    }

    // Of entries that only rounding tells apart, the first decides the sign.
    private static void Record(Spectrum spectrum, int j, double value, double residual)
    {
        spectrum.Values[j] = value;
        spectrum.Residuals[j] = residual;
        var direction = spectrum.Directions[j];
        double large = DenseKernels.LargestMagnitude(direction) * (1 - 1e-6);
        int column = 0;
        while (Math.Abs(direction[column]) < large)
            column++;
        if (direction[column] < 0)
            VectorKernels.Scale(direction, -1);
    }
}
