using System.Diagnostics;
using System.Runtime.Intrinsics;
using HybridCluster.Kernels;

namespace HybridCluster.Divisive;

/// <summary>
/// The Gaussian kernel density of points on a line, in time proportional to their number. In bandwidths,
/// exp(-(x - y)^2 / 2) = sqrt(2 / pi) times the integral of exp(-(x - g)^2) exp(-(y - g)^2) over g, and the trapezoid
/// rule with step 1/3 gives that integral to a relative 1e-19. So each point is spread on a grid and read back from it,
/// exactly but for rounding.
/// </summary>
internal sealed unsafe class ParzenDensity
{
    private const double Step = 1.0 / 3;
    private const int LongestReach = 80;

    // exp(-(j Step)^2) for j from -reach to reach - 1: the grid points that a position touches.
    private readonly double[] bell;
    private readonly int reach;
    private readonly double bandwidth;
    private readonly double scale;

    private ParzenDensity(SortedProjection line)
    {
        // All the weight, from beyond the reach, must be lost in the rounding of the lightest point's own density.
        double lightest = line.Mass;
        foreach (double weight in line.Weights)
            lightest = Math.Min(lightest, weight);
        reach = Math.Min(((int)(Math.Sqrt(Math.Log(line.Mass / lightest) + 36) / Step) + 5) & ~3, LongestReach);
        bell = new double[2 * reach];
        for (int j = 0; j < bell.Length; j++)
            bell[j] = Math.Exp(-SquaredDifference.Of(j, reach) * Step * Step);
        bandwidth = line.Bandwidth;
        scale = Step / Math.PI / line.Bandwidth;
    }

    /// <summary>
    /// The density at each position of a line whose bandwidth is above 0, and its slope for each bandwidth moved.
    /// </summary>
    public static (double[] Densities, double[] Slopes) Of(SortedProjection line, CancellationToken cancellation)
    {
        var density = new ParzenDensity(line);
        var positions = line.Positions;
        double[] densities = GC.AllocateUninitializedArray<double>(positions.Length);
        double[] slopes = GC.AllocateUninitializedArray<double>(positions.Length);

        // Runs of points that do not touch each other get grids of their own, so an outlier costs no more than any
        // other point.
        double touching = 2 * density.reach * Step * density.bandwidth;
        int start = 0;
        while (start < positions.Length)
        {
            int end = start + 1;
            while (end < positions.Length && positions[end] - positions[end - 1] < touching)
                end++;
            density.Evaluate(line, start..end, densities.AsSpan(start..end), slopes.AsSpan(start..end), cancellation);
            start = end;
        }
        return (densities, slopes);
    }

    private void Evaluate(
        SortedProjection line,
        Range run,
        Span<double> densities,
        Span<double> slopes,
        CancellationToken cancellation
    )
    {
        ReadOnlySpan<double> positions = line.Positions[run];
        ReadOnlySpan<double> weights = line.Weights[run];
        double origin = positions[0];
        double perStep = 1 / (bandwidth * Step);
        long length = (long)((positions[^1] - origin) * perStep) + 2 * reach + 2;
        Debug.Assert(reach % 4 == 0, "The kernel is applied four grid points at a time.");
        fixed (double* grid = new double[length])
        fixed (double* middle = &bell[reach])
        {
            // With u the offset from the nearest grid point, exp(-(u - j Step)^2) = exp(-u^2) exp(2 u Step)^j bell[j].
            // The two exponentials wait in the results' places for the second pass.
            for (int i = 0; i < positions.Length; i++)
            {
                if ((i & 0xFFFF) == 0)
                    cancellation.ThrowIfCancellationRequested();
                double* near = grid + reach + Locate((positions[i] - origin) * perStep, out double u);
                Debug.Assert(near - reach >= grid && near + reach <= grid + length);
                densities[i] = Math.Exp(-u * u);
                slopes[i] = Math.Exp(2 * Step * u);
                Spread(near, middle, densities[i] * weights[i] / line.Mass, slopes[i]);
            }
            for (int i = 0; i < positions.Length; i++)
            {
                if ((i & 0xFFFF) == 0)
                    cancellation.ThrowIfCancellationRequested();
                double* near = grid + reach + Locate((positions[i] - origin) * perStep, out double u);
                var (sum, moment) = Gather(near, middle, densities[i], slopes[i]);
                densities[i] = scale * sum;
                slopes[i] = 2 * scale * (Step * moment - u * sum);
            }
        }
    }

    private static long Locate(double steps, out double offset)
    {
        long nearest = (long)(steps + 0.5);
        offset = (steps - nearest) * Step;
        return nearest;
    }

    private void Spread(double* near, double* middle, double height, double ratio)
    {
        double square = ratio * ratio;
        double up = square * square;
        double down = 1 / up;
        Vector256<double> right = Vector256.Create(1, ratio, square, square * ratio) * height;
        Vector256<double> left = right * down;
        for (int j = 0; j < reach; j += 4)
        {
            (Vector256.Load(near + j) + right * Vector256.Load(middle + j)).Store(near + j);
            (Vector256.Load(near - j - 4) + left * Vector256.Load(middle - j - 4)).Store(near - j - 4);
            right *= up;
            left *= down;
        }
    }

    // The sum over j of the grid times the kernel, and of that times j.
    private (double Sum, double Moment) Gather(double* near, double* middle, double height, double ratio)
    {
        double square = ratio * ratio;
        double up = square * square;
        double down = 1 / up;
        Vector256<double> right = Vector256.Create(1, ratio, square, square * ratio) * height;
        Vector256<double> left = right * down;
        Vector256<double> sum = default;
        Vector256<double> moment = default;
        Vector256<double> rightSteps = Vector256.Create(0.0, 1, 2, 3);
        Vector256<double> four = Vector256.Create(4.0);
        Vector256<double> leftSteps = rightSteps - four;
        for (int j = 0; j < reach; j += 4)
        {
            var after = right * Vector256.Load(middle + j) * Vector256.Load(near + j);
            var before = left * Vector256.Load(middle - j - 4) * Vector256.Load(near - j - 4);
            sum += after + before;
            moment += after * rightSteps + before * leftSteps;
            right *= up;
            left *= down;
            rightSteps += four;
            leftSteps -= four;
        }
        return (sum[0] + sum[1] + sum[2] + sum[3], moment[0] + moment[1] + moment[2] + moment[3]);
    }
}
