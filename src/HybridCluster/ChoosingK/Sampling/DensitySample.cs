using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.ChoosingK;

/// <summary>
/// What the search for k looks at in place of the data: a modest number of weighted points, each one independent
/// observation, in a Euclidean space of few dimensions. Size, width, sparsity, copies, rounding and the metric all end
/// here.
/// </summary>
internal sealed class DensitySample : IDisposable
{
    // A few more columns than a projection would keep are cheaper to keep than to project.
    private const int UsualColumns = 48;

    // With fewer points than this for each dimension, k-means can fit a gap into noise.
    private const int PointsPerDimension = 12;

    // So few distinct rows have no density to speak of, other than their copies.
    private const int FewRows = 32;

    private readonly Flattening flattening;
    private readonly PointSet set;
    private readonly int mostColumns;

    /// <summary>
    /// Draws at least <paramref name="leastSize"/> rows if there are as many, and projects them if they have more than
    /// <paramref name="mostColumns"/>.
    /// </summary>
    public DensitySample(Problem problem, Rng rng, int leastSize = 0, int mostColumns = UsualColumns)
    {
        int size = Math.Max(leastSize, Math.Clamp((1 << 17) / problem.Rows.Columns, 8192, 65536));
        this.mostColumns = mostColumns;
        Source = problem;
        Distinct = DistinctRows.Draw(problem, size, rng.Fork(0));
        var stepped = new SteppedColumns(Distinct.Problem);
        flattening = new Flattening(Distinct.Problem, stepped);
        (Origins, double[] weights) = Observations(Distinct, stepped, size);

        int affordable = Math.Max(Origins.Length / PointsPerDimension, 2);
        var points = Place(Origins, weights, Math.Min(affordable, mostColumns), rng.Fork(1), rng.Fork(2));
        SphereCenter = Normalize(points);
        set = new PointSet(points, weights, problem);
        Tags = new long[points.Count];
        foreach (ref long tag in Tags.AsSpan())
            tag = (long)rng.NextBits();
    }

    /// <summary>The rows that the sample was drawn from.</summary>
    public Problem Source { get; }

    /// <summary>The rows that were drawn.</summary>
    public DistinctRows Distinct { get; }

    /// <summary>The distinct row that each point stands for.</summary>
    public int[] Origins { get; }

    /// <summary>The points, with values that come in steps spread over their step.</summary>
    public Centers Points => set.Points;

    /// <summary>The points' weights, of which the largest is 1.</summary>
    public double[] Weights => set.Weights;

    /// <summary>The points as a problem for the k-means engine.</summary>
    public Problem Problem => set.Problem;

    /// <summary>The centre of the sphere that the points lie on, as rows of equal length do; otherwise null.</summary>
    public double[]? SphereCenter { get; }

    /// <summary>A random number for each point, to hash sets of them with.</summary>
    public long[] Tags { get; }

    /// <summary>
    /// Some of the points as k-means will see them: not spread, and projected only if they have many columns.
    /// </summary>
    public (Centers Points, double[]? SphereCenter, double KeptShare) Unspread(int[] points, double[] weights, Rng rng)
    {
        int[] origins = Array.ConvertAll(points, point => Origins[point]);
        var placed = Place(origins, weights, mostColumns, null, rng);
        double keptShare = placed.Columns < flattening.Width ? KeptShare(origins, placed) : 1;
        return (placed, Normalize(placed), keptShare);
    }

    /// <summary>The centres, in the data's own space and metric, of the clusters that some points are in.</summary>
    public Centers CentersOf(int[] points, int[] labels, int clusters)
    {
        var rows = Distinct.Problem.Select(Array.ConvertAll(points, point => Origins[point]));
        using var clustering = Clustering.FromLabels(rows, labels, clusters);
        return clustering.Centers;
    }

    public void Dispose() => set.Dispose();

    // Copies of a row are no new evidence of a density, so a row is one observation whatever its weight. The exceptions
    // are copies that arise by chance, and a row far heavier than the others, which is a peak by itself.
    private static (int[] Origins, double[] Weights) Observations(
        DistinctRows distinct,
        SteppedColumns stepped,
        int size
    )
    {
        double[] sorted = [.. distinct.Copies];
        Array.Sort(sorted);
        double oneCopy = Math.Min(1, sorted[0]);
        bool copiesCount = distinct.Count <= FewRows || (sorted[^1] > oneCopy && stepped.IsCrowded());
        double heavy = 3 * sorted[sorted.Length * 9 / 10];
        double copiesPerPoint = Math.Max(copiesCount ? oneCopy : heavy, Compensated.Sum(sorted) / size);

        var origins = new List<int>();
        var weights = new List<double>();
        for (int row = 0; row < distinct.Count; row++)
        {
            int parts = (int)Math.Max(1, Math.Round(distinct.Copies[row] / copiesPerPoint));
            for (int part = 0; part < parts; part++)
            {
                origins.Add(row);
                weights.Add(distinct.Masses[row] / parts);
            }
        }
        double[] scaled = [.. weights];
        DenseKernels.Divide(scaled, DenseKernels.LargestMagnitude(scaled));
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] = Math.Max(scaled[i], 1e-100);
        return ([.. origins], scaled);
    }

    // Moves the first point to zero and brings the points to a size of about 1. If they had equal lengths, returns
    // where zero went.
    private static double[]? Normalize(Centers points)
    {
        double[] zero = new double[points.Columns];
        DenseKernels.AddScaled(points[0], -1, zero);
        double length = DenseKernels.Dot(zero, zero);
        double unevenness = 0;
        double extent = 0;
        for (int i = 0; i < points.Count; i++)
        {
            unevenness = Math.Max(unevenness, Math.Abs(DenseKernels.Dot(points[i], points[i]) - length));
            DenseKernels.AddScaled(zero, 1, points[i]);
            extent = Math.Max(extent, DenseKernels.Dot(points[i], points[i]));
        }
        double largest = DenseKernels.LargestMagnitude(points.Values);
        if (largest > 0)
        {
            double powerOfTwo = Math.ScaleB(1, Math.ILogB(largest));
            DenseKernels.Divide(points.Values, powerOfTwo);
            DenseKernels.Divide(zero, powerOfTwo);
        }
        return unevenness < 1e-3 * extent ? zero : null;
    }

    // The share of the variance that a projection keeps, by the squared distances of the points from their partners in
    // a shuffle.
    private double KeptShare(int[] origins, Centers projected)
    {
        int[] partners = [.. Enumerable.Range(0, origins.Length)];
        new Rng(0).Shuffle<int>(partners);
        var rows = Distinct.Problem.Rows;
        var first = new Entries();
        var second = new Entries();
        double[] difference = new double[flattening.Width];
        double kept = 0;
        double whole = 0;
        for (int i = 0; i < origins.Length; i++)
        {
            Distinct.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            flattening.Apply(rows[origins[i]], null, first);
            flattening.Apply(rows[origins[partners[i]]], null, second);
            first.AddTo(difference, 1);
            second.AddTo(difference, -1);
            whole += DenseKernels.Dot(difference, difference);
            kept += DenseKernels.SquaredDistance(projected[i], projected[partners[i]]);
            Array.Clear(difference);
        }
        return whole > 0 ? kept / whole : 1;
    }

    // The flattened rows, on their principal directions if they have too many columns.
    private Centers Place(int[] origins, double[] weights, int columns, Rng? spreads, Rng directions)
    {
        var rows = Distinct.Problem.Rows;
        var workers = Distinct.Problem.Workers;
        void Read(int point, Entries entries) => flattening.Apply(rows[origins[point]], spreads?.Fork(point), entries);

        if (flattening.Width > columns)
        {
            var subspace = new LeadingSubspace(workers, origins.Length, flattening.Width, rows.MeanLength, Read);
            return subspace.Coordinates(Math.Min(columns, LeadingSubspace.Most), weights, directions);
        }

        var points = new Centers(origins.Length, flattening.Width);
        workers.For(Blocks.Of(points.Count, 8L * points.Columns), (start, end) =>
        {
            var entries = new Entries();
            for (int i = start; i < end; i++)
            {
                Read(i, entries);
                entries.AddTo(points[i], 1);
            }
        });
        return points;
    }
}
