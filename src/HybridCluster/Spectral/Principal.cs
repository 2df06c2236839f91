namespace HybridCluster;

/// <summary>
/// Leading eigenvalues of a scatter matrix, descending. Past the matrix's rank, values and directions are zero.
/// </summary>
/// <param name="Values">The scatter along each direction.</param>
/// <param name="Directions">Orthonormal rows, each with its largest entry positive.</param>
/// <param name="Residuals">|S v - value v| for each.</param>
internal sealed record Spectrum(double[] Values, Centers Directions, double[] Residuals);

/// <summary>
/// A cloud's principal directions, by whichever way its shape makes quickest. Where eigenvalues are equal, every way
/// gives the part of the same fixed start that lies in their eigenspace, so the choice shows only in the rounding.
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
    private const double Equal = 1e-10;
    private const double Nothing = 1e-14;

    // A rough direction is taken from about this many stored values, and from at least this many rows.
    private const int SampleValues = 1 << 19;
    private const int SampleRows = 512;

    /// <summary>The first directions, or as many as there are columns.</summary>
    public static Spectrum Directions(Cloud cloud, int count)
    {
        int d = cloud.Columns;
        int n = cloud.Rows.Count;
        var cancellation = cloud.Problem.Team.Cancellation;
        if (cloud.Cost == 0 || count == 0)
            return Blank(cloud, count);
        if (!cloud.Problem.Ranks.IsDistributed && !cloud.Rows.IsSparse && n <= MostRowsForSvd && n < d)
        {
            var rows = new Centers(n, d);
            for (int i = 0; i < n; i++)
                cloud.Center(i, rows[i]);
            double[] values = cloud.Algebra.Svd(rows, cancellation);
            foreach (ref double value in values.AsSpan())
                value *= value;
            using var streamed = new StreamedScatter(cloud);
            return FromEigenvectors(cloud, streamed, values, rows, count);
        }

        bool stores =
            d <= MostColumnsForEigen
            || (
                d <= MostColumnsForGram
                && cloud.Count > d
                && StoredValues(cloud) > cloud.Problem.Ranks.TotalRows * (d / 2.0)
            );
        var gram = stores ? Gram.OfColumns(cloud) : null;
        using Scatter scatter = gram is null ? new StreamedScatter(cloud) : new StoredScatter(gram, cloud.Algebra);
        return d <= MostColumnsForEigen
            ? FromEigenvectors(cloud, scatter, cloud.Algebra.Eigen(gram!, vectors: true, cancellation), gram!, count)
            : ByLanczos(cloud, scatter, count, Tolerance);
    }

    public static double[] First(Cloud cloud) => Directions(cloud, 1).Directions.Values;

    /// <summary>
    /// The first direction well enough to start 2-means from: for a large cloud, a few steps on a fixed sample of its
    /// rows.
    /// </summary>
    /// <param name="cloud">The cloud.</param>
    /// <param name="firstRow">
    /// The number, among all rows, of this rank's first; the sample is then the same however the rows are shared out.
    /// </param>
    public static double[] Rough(Cloud cloud, long firstRow)
    {
        double stored = StoredValues(cloud);
        if (stored <= SampleValues)
            return First(cloud);
        double share = Math.Max(SampleValues / stored, (double)SampleRows / cloud.Problem.Ranks.TotalRows);
        var sample = new List<int>();
        for (int i = 0; i < cloud.Rows.Count; i++)
        {
            // Heavy rows are too important to leave to chance.
            if (
                Scatter.Hash(~(firstRow + cloud.Rows.Source(i))) < share
                || cloud.Weight(i) * share > 2 * cloud.Mass / cloud.Count
            )
                sample.Add(i);
        }
        using var scatter = new StreamedScatter(cloud, [.. sample]);
        return ByLanczos(cloud, scatter, 1, RoughTolerance).Directions.Values;
    }

    private static double StoredValues(Cloud cloud)
    {
        double stored = cloud.Rows.IsSparse ? 0 : (double)cloud.Rows.Count * cloud.Columns;
        for (int i = 0; cloud.Rows.IsSparse && i < cloud.Rows.Count; i++)
            stored += cloud.Rows[i].Length;
        return cloud.Problem.Ranks.Sum(stored);
    }

    private static Spectrum Blank(Cloud cloud, int count)
    {
        count = Math.Min(count, cloud.Columns);
        return new(new double[count], new Centers(count, cloud.Columns), new double[count]);
    }

    private static Spectrum ByLanczos(Cloud cloud, Scatter scatter, int count, double tolerance)
    {
        var spectrum = Blank(cloud, count);
        count = Math.Min(count, scatter.Order);
        using var lanczos = new Lanczos(
            scatter,
            cloud.Algebra,
            count,
            Math.Clamp(BasisValues / Math.Max(scatter.Order, 1), FewestSteps, MostSteps),
            cloud.Problem.Team.Cancellation
        );
        using var vector = new AlignedMatrix(1, scatter.Order);
        for (int j = 0; j < count && lanczos.Next(tolerance, vector[0]) is (> Nothing and var value, var residual); j++)
        {
            for (int e = 0; e < scatter.Order; e++)
                spectrum.Directions[j][scatter.Column(e)] = vector[0][e];
            Record(spectrum, j, value * cloud.Cost, residual * cloud.Cost);
        }
        return spectrum;
    }

    private static Spectrum FromEigenvectors(Cloud cloud, Scatter scatter, double[] values, Centers vectors, int count)
    {
        var spectrum = Blank(cloud, count);
        using var work = new AlignedMatrix(2, cloud.Columns);
        for (int j = 0; j < Math.Min(spectrum.Values.Length, values.Length) && values[j] > Nothing; j++)
        {
            var direction = spectrum.Directions[j];
            scatter.Start(j, work[0]);
            for (int i = 0; i < values.Length; i++)
            {
                if (Math.Abs(values[i] - values[j]) <= Equal * values[j])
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
            Record(spectrum, j, values[j] * cloud.Cost, VectorKernels.Normalize(work[1]) * cloud.Cost);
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
