using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// Rows as points in Euclidean space, with their mean and their scatter about it. Under the cosine metric the points
/// are the rows' directions; every other metric is ignored.
/// </summary>
/// <param name="Problem">The rows of this rank.</param>
/// <param name="Mean">The weighted mean, over all ranks.</param>
/// <param name="Mass">The total weight.</param>
/// <param name="Count">The rows with influence.</param>
/// <param name="Cost">The sum of weight times squared distance to the mean: the trace of the scatter matrix.</param>
/// <param name="Squares">That squared distance for each row of this rank.</param>
/// <param name="Algebra">Solves the small dense problems.</param>
internal sealed record CenteredPoints(
    Problem Problem,
    double[] Mean,
    double Mass,
    long Count,
    double Cost,
    double[] Squares,
    LinearAlgebra Algebra
)
{
    private readonly bool spherical = Problem.Distance.IsSpherical;

    public Rows Rows => Problem.Rows;

    public int Columns => Mean.Length;

    /// <summary>The points' root mean square distance from the mean.</summary>
    public double Radius => Math.Sqrt(Cost / Mass);

    /// <summary>Measures the rows of all ranks.</summary>
    public static CenteredPoints Of(Problem problem, LinearAlgebra? algebra = null)
    {
        using var sums = new GroupSums(problem, 1);
        problem.Workers.For(sums.Parts.Count, sums.Parts.Work, (part, _) =>
        {
            for (int i = sums.Parts.Start(part), end = sums.Parts.End(part); i < end; i++)
            {
                Poll(problem, i);
                sums.Add(part, i, 0, 1);
            }
        });
        sums.Merge();
        var (squares, costs) = Measure(problem, sums.Means, new int[problem.Rows.Count]);
        return new(
            problem,
            sums.Means.Values,
            sums.Masses[0],
            sums.Counts[0],
            costs[0],
            squares,
            algebra ?? LinearAlgebra.Chosen
        );
    }

    /// <summary>Each point's squared distance to its group's mean, and each group's cost over all ranks.</summary>
    public static (double[] Squares, double[] Costs) Measure(Problem problem, Centers means, int[] groups)
    {
        var rows = problem.Rows;
        double[] squares = GC.AllocateUninitializedArray<double>(rows.Count);
        var centerDistances = problem.Distance.IsSpherical
            ? null
            : new DifferenceDistances<SquaredDifference>(means, rows.IsSparse).Ready();
        double[] norms =
        [
            DenseKernels.Dot(means[0], means[0]),
            DenseKernels.Dot(means[means.Count - 1], means[means.Count - 1]),
        ];

        // |x / |x| - m|^2 = 1 - 2 x . m / |x| + |m|^2, which rounding leaves near 1e-16 where it should be 0.
        double OfDirection(Row row, int group)
        {
            double factor = problem.Distance.RowFactor(row);
            if (factor == 0)
                return 0;
            double square = 1 - 2 * factor * row.Dot(means[group]) + norms[group];
            return square > 2e-15 ? square : 0;
        }

        problem.Workers.For(problem.RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                rows.Prefetch(Math.Min(i + 1, end - 1));
                squares[i] = centerDistances?.Distance(rows[i], groups[i]) ?? OfDirection(rows[i], groups[i]);
            }
        });
        return (squares, problem.SumByCluster(groups, means.Count, i => squares[i]));
    }

    /// <summary>Checks for cancellation now and then, inside a part that may be long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Poll(Problem problem, int row)
    {
        if ((row & 255) == 0)
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The same points for the calling thread alone: for use inside a pass of the worker pool.</summary>
    public CenteredPoints Alone() => this with { Problem = Problem.Alone() };

    /// <summary>What the row is multiplied by to give its point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Factor(int row) => spherical ? Problem.Distance.RowFactor(Rows[row]) : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int row) => spherical ? Problem.Influence(row) : Rows.Weight(row);

    /// <summary>point . direction</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Project(int row, ReadOnlySpan<double> direction) => Factor(row) * Rows[row].Dot(direction);

    /// <summary>
    /// sqrt(weight / cost): the centred points times these have a scatter matrix of trace 1, which neither overflows
    /// nor vanishes.
    /// </summary>
    public double Root(int row) => Math.Sqrt(Weight(row)) / Math.Sqrt(Cost);

    /// <summary>Writes (point - mean) times <see cref="Root"/>.</summary>
    public void Center(int row, Span<double> destination)
    {
        destination.Clear();
        double root = Root(row);
        if (!(root > 0))
            return;
        Rows[row].AddTo(destination, Factor(row));
        DenseKernels.AddScaled(Mean, -1, destination);
        VectorKernels.Scale(destination, root);
    }

    /// <summary>
    /// Writes the point farthest from the mean, the first of equals, among those of all ranks that are not taken.
    /// Returns false if none is off the mean.
    /// </summary>
    public bool Farthest(Span<double> point, int[]? taken = null)
    {
        int farthest = -1;
        double greatest = 0;
        for (int i = 0; i < Squares.Length; i++)
        {
            if (Squares[i] > greatest && (taken is null || taken[i] < 0) && Weight(i) > 0)
            {
                farthest = i;
                greatest = Squares[i];
            }
        }
        double[] all = Problem.Ranks.Gather(greatest);
        int owner = 0;
        for (int rank = 1; rank < all.Length; rank++)
            owner = all[rank] > all[owner] ? rank : owner;
        if (all[owner] == 0)
            return false;
        point.Clear();
        if (owner == Problem.Ranks.Rank)
            Rows[farthest].AddTo(point, Factor(farthest));
        Problem.Ranks.Broadcast(point, owner);
        return true;
    }
}
