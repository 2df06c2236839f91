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
    // With fewer points than this for each dimension, k-means can fit a gap into noise.
    private const int PointsPerDimension = 12;

    // So few distinct rows have no density to speak of, other than their copies.
    private const int FewRows = 32;

    private readonly DistinctRows distinct;
    private readonly int[] sources;

    /// <summary>
    /// Draws about <paramref name="size"/> rows, and projects them if they have more than
    /// <paramref name="mostColumns"/>.
    /// </summary>
    public DensitySample(Problem problem, int size, int mostColumns, Rng rng)
    {
        distinct = DistinctRows.Draw(problem, size, rng.Fork(0));
        var stepped = new SteppedColumns(distinct.Problem);
        (sources, Weights) = Observations(distinct, stepped, size);
        Points = Place(new Flattening(distinct.Problem, stepped), mostColumns, rng.Fork(1), rng.Fork(2));
        SphereCenter = Center(Points);
        Tags = new long[Points.Count];
        foreach (ref long tag in Tags.AsSpan())
            tag = (long)rng.NextBits();

        var rows = Rows.CopyOf(
            Points.Values,
            Points.Columns,
            Weights.AsSpan().ContainsAnyExcept(1.0) ? Weights : default
        );
        Problem = new(
            rows,
            Metric.Euclidean.Distance!,
            problem.Workers,
            new Ranks(null, rows.Count),
            DenseKernels.LargestMagnitude(Points.Values),
            problem.Tuning
        );
    }

    public Centers Points { get; }

    /// <summary>The centre of the sphere that the points lie on, as rows of equal length do; otherwise null.</summary>
    public double[]? SphereCenter { get; }

    /// <summary>A random number for each point, to hash sets of them with.</summary>
    public long[] Tags { get; }

    public int RowsDrawn => distinct.Drawn;

    /// <summary>The points' weights, of which the largest is 1.</summary>
    public double[] Weights { get; }

    /// <summary>The points as a problem for the k-means engine.</summary>
    public Problem Problem { get; }

    /// <summary>
    /// The centres, in the data's own space and metric, of the clusters that the points are labelled with.
    /// </summary>
    public Centers CentersOf(int[] labels, int clusters)
    {
        using var clustering = Clustering.FromLabels(distinct.Problem.Select(sources), labels, clusters);
        return clustering.Centers;
    }

    public void Dispose() => Problem.Cache.Dispose();

    // Copies of a row are no new evidence of a density, so a row is one observation whatever its weight. The exceptions
    // are copies that arise by chance, and a row far heavier than the others, which is a peak by itself.
    private static (int[] Sources, double[] Weights) Observations(
        DistinctRows distinct,
        SteppedColumns stepped,
        int size
    )
    {
        double[] sorted = [.. distinct.Copies];
        Array.Sort(sorted);
        bool copiesCount = distinct.Count <= FewRows || (sorted[^1] > Math.Min(1, sorted[0]) && stepped.IsCrowded());
        double unit = Math.Max(
            copiesCount ? Math.Min(1, sorted[0]) : 3 * sorted[sorted.Length * 9 / 10],
            Compensated.Sum(sorted) / size
        );

        var sources = new List<int>();
        var weights = new List<double>();
        for (int row = 0; row < distinct.Count; row++)
        {
            int parts = (int)Math.Max(1, Math.Round(distinct.Copies[row] / unit));
            for (int part = 0; part < parts; part++)
            {
                sources.Add(row);
                weights.Add(distinct.Masses[row] / parts);
            }
        }
        double[] scaled = [.. weights];
        DenseKernels.Divide(scaled, DenseKernels.LargestMagnitude(scaled));
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] = Math.Max(scaled[i], 1e-100);
        return ([.. sources], scaled);
    }

    // Moves the first point to zero and brings the points to a size of about 1. If they had equal lengths, returns
    // where zero went.
    private static double[]? Center(Centers points)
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
        if (DenseKernels.LargestMagnitude(points.Values) is > 0 and var largest)
        {
            DenseKernels.Divide(points.Values, Math.ScaleB(1, Math.ILogB(largest)));
            DenseKernels.Divide(zero, Math.ScaleB(1, Math.ILogB(largest)));
        }
        return unevenness < 1e-3 * extent ? zero : null;
    }

    private Centers Place(Flattening flattening, int mostColumns, Rng spreads, Rng directions)
    {
        var rows = distinct.Problem.Rows;
        var workers = distinct.Problem.Workers;
        void Read(int point, Entries entries) => flattening.Apply(rows[sources[point]], spreads.Fork(point), entries);

        int affordable = Math.Max(sources.Length / PointsPerDimension, 2);
        if (flattening.Width > Math.Min(affordable, mostColumns))
            return new LeadingSubspace(workers, sources.Length, flattening.Width, rows.MeanLength, Read).Coordinates(
                Math.Min(affordable, LeadingSubspace.Most),
                Weights,
                directions
            );

        var points = new Centers(sources.Length, flattening.Width);
        workers.For(Blocks.Of(points.Count, 8L * points.Columns), (start, end) =>
        {
            var entries = new Entries();
            for (int i = start; i < end; i++)
            {
                Read(i, entries);
                for (int e = 0; e < entries.Count; e++)
                    points[i][entries.Columns[e]] += entries.Values[e];
            }
        });
        return points;
    }
}
