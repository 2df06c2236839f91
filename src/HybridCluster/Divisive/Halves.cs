using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>A leaf's points, cut in two. Arrays of two hold the first side and then the second.</summary>
/// <param name="Plane">What decides each row's side.</param>
/// <param name="Sides">0 or 1 for each row of this rank.</param>
/// <param name="Means">The sides' means.</param>
/// <param name="Masses">Their weights.</param>
/// <param name="Counts">Their rows with influence.</param>
/// <param name="Outcome">How the search for the plane ended.</param>
internal sealed record Bisection(
    Plane Plane,
    int[] Sides,
    Centers Means,
    double[] Masses,
    long[] Counts,
    Outcome Outcome
)
{
    /// <summary>The Ward distance between the sides, by which the split lowers the cost.</summary>
    public double Gain { get; } =
        Masses[0] / (Masses[0] + Masses[1]) * Masses[1] * DenseKernels.SquaredDistance(Means[0], Means[1]);
}

/// <summary>
/// The two sides of a plane that moves. A point at distance r from the mean comes at most r |change of the normal| +
/// |change of the plane's offset from the mean| nearer to it, so after the first pass only points near the plane are
/// read.
/// </summary>
internal sealed class Halves : IDisposable
{
    private const int Chunk = 256;

    private readonly CenteredPoints points;
    private readonly GroupSums sums;
    private readonly int[] sides;
    private readonly long[] movedInPart;
    private readonly long[] readInPart;

    // Each point's distance from the mean, and a lower bound on its distance from the plane. A single cut needs
    // neither.
    private readonly double[]? radii;
    private readonly double[]? slack;
    private Plane? plane;
    private double offset;
    private long lastRead;

    private Halves(CenteredPoints points, bool bounded)
    {
        this.points = points;
        sums = new(points.Problem, 2);
        sides = GC.AllocateUninitializedArray<int>(points.Rows.Count);
        lastRead = points.Rows.Count;
        movedInPart = new long[sums.Parts.Count];
        readInPart = new long[sums.Parts.Count];
        if (bounded)
        {
            radii = GC.AllocateUninitializedArray<double>(sides.Length);
            slack = GC.AllocateUninitializedArray<double>(sides.Length);
        }
    }

    /// <summary>The sides of one plane; null if one is empty.</summary>
    public static Bisection? Cut(CenteredPoints points, Plane plane)
    {
        using var halves = new Halves(points, bounded: false);
        halves.MoveTo(plane);
        return halves.sums.Merge() ? halves.ToBisection(new(1, StopReason.NoChange)) : null;
    }

    /// <summary>
    /// Lloyd's iteration for two centres, from the sides of a plane, whose normal it takes over. Null if a side is
    /// empty.
    /// </summary>
    public static Bisection? TwoMeans(CenteredPoints points, Plane start, int maxIterations)
    {
        using var halves = new Halves(points, bounded: points.Problem.Tuning.Bounds != false);
        double[] spare = new double[points.Columns];
        halves.MoveTo(start);
        for (int iteration = 1; halves.sums.Merge(); iteration++)
        {
            if (iteration == maxIterations)
                return halves.ToBisection(new(iteration, StopReason.MaxIterations));
            var next = Plane.Between(points, halves.sums.Means, spare);
            spare = halves.plane!.Normal;
            if (halves.MoveTo(next) == 0)
                return halves.ToBisection(new(iteration + 1, StopReason.NoChange));
        }
        return null;
    }

    public void Dispose() => sums.Dispose();

    private Bisection ToBisection(Outcome outcome) => new(plane!, sides, sums.Means, sums.Masses, sums.Counts, outcome);

    // Returns how many rows with weight changed side, over all ranks.
    private long MoveTo(Plane next)
    {
        // Both bounds are widened by what rounding can do to a product with a row, and to a radius.
        double rounding = (points.Columns + 8.0) / (1L << 48);
        double nextOffset = next.Threshold - DenseKernels.Dot(points.Mean, next.Normal);
        bool first = plane is null;
        double turn = first
            ? 0
            : Math.Sqrt(DenseKernels.SquaredDistance(plane!.Normal, next.Normal)) * (1 + 16 * rounding) + rounding;
        double shift =
            Math.Abs(nextOffset - offset)
            + rounding * (Math.Sqrt(DenseKernels.Dot(points.Mean, points.Mean)) + Math.Abs(nextOffset))
            + 1e-150;
        plane = next;
        offset = nextOffset;
        points.Problem.Workers.For(
            sums.Parts.Count,
            4 * (sides.Length + lastRead * points.Rows.MeanLength),
            (part, _) => UpdateSides(part, first, turn, shift)
        );

        long moved = 0;
        lastRead = 0;
        for (int part = 0; part < movedInPart.Length; part++)
        {
            moved += movedInPart[part];
            lastRead += readInPart[part];
        }
        return (long)points.Problem.Ranks.Sum(moved);
    }

    private void UpdateSides(int part, bool first, double turn, double shift)
    {
        Span<int> doubtful = stackalloc int[Chunk];
        long moved = 0;
        long read = 0;
        int end = sums.Parts.End(part);
        for (int start = sums.Parts.Start(part); start < end; start += Math.Min(Chunk, end - start))
        {
            points.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            int count = FindDoubtful(start, Math.Min(Chunk, end - start), first, turn, shift, doubtful);
            read += count;
            for (int place = 0; place < count; place++)
            {
                points.Rows.Prefetch(doubtful[Math.Min(place + 1, count - 1)]);
                int i = doubtful[place];
                double along = points.Project(i, plane!.Normal);
                int side = along > plane.Threshold ? 1 : 0;
                slack?[i] = Math.Abs(along - plane.Threshold);
                if (!first && side == sides[i])
                    continue;
                if (!first)
                    sums.Add(part, i, 1 - side, -1);
                sides[i] = side;
                sums.Add(part, i, side, 1);
                moved += points.Rows.Weight(i) > 0 ? 1 : 0;
            }
        }
        movedInPart[part] = moved;
        readInPart[part] = read;
    }

    private int FindDoubtful(int start, int length, bool first, double turn, double shift, Span<int> doubtful)
    {
        if (first || slack is null)
        {
            for (int i = 0; i < length; i++)
            {
                doubtful[i] = start + i;
                radii?[start + i] = Math.Sqrt(points.Squares[start + i]);
            }
            return length;
        }
        Span<double> room = slack.AsSpan(start, length);
        Span<double> reach = radii.AsSpan(start, length);
        int count = 0;
        for (int i = 0; i < room.Length; i++)
        {
            doubtful[count] = start + i;
            room[i] -= reach[i] * turn + shift;
            count += room[i] > 0 ? 0 : 1;
        }
        return count;
    }
}
