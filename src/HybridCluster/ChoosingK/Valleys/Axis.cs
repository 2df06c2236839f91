using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>
/// The line from one centre to another. It places a point by how far along it is, from 0 at the first to 1 at the
/// second, and by its squared distance across. On a sphere the line is the great circle, since a straight tube would
/// leave the surface in the middle and find a valley there.
/// </summary>
internal sealed unsafe class Axis
{
    /// <summary>The points in a pack, which holds them column by column.</summary>
    public const int Lanes = 4;

    private readonly double[] from;
    private readonly double[] step;

    // On a sphere: the unit vector from its centre to the line, how far that is, and where along the line it arrives.
    private readonly double[]? up;
    private readonly double height;
    private readonly double foot;
    private readonly double startAngle;
    private readonly double endAngle;

    public Axis(ReadOnlySpan<double> first, ReadOnlySpan<double> second, double[]? sphereCenter)
    {
        from = first.ToArray();
        step = second.ToArray();
        DenseKernels.AddScaled(from, -1, step);
        Square = DenseKernels.Dot(step, step);
        if (sphereCenter is null || !(Square > 0))
            return;

        double[] outward = [.. from];
        DenseKernels.AddScaled(sphereCenter, -1, outward);
        foot = -DenseKernels.Dot(outward, step) / Square;
        DenseKernels.AddScaled(step, foot, outward);
        height = Math.Sqrt(DenseKernels.Dot(outward, outward));
        if (height * height < 1e-20 * Square)
            return;
        DenseKernels.Divide(outward, height);
        up = outward;
        startAngle = Angle(0, 0);
        endAngle = Angle(1, 0);
    }

    /// <summary>The squared distance between the centres.</summary>
    public double Square { get; }

    public bool IsCurved => up is not null;

    /// <summary>
    /// A point's place along the straight line, and its squared distance from the line or from the great circle's
    /// plane.
    /// </summary>
    public (double Along, double Across) Place(ReadOnlySpan<double> point)
    {
        double dot = 0;
        double square = 0;
        double rise = 0;
        for (int c = 0; c < point.Length; c++)
        {
            double offset = point[c] - from[c];
            dot += offset * step[c];
            square += offset * offset;
            if (up is not null)
                rise += offset * up[c];
        }
        return (dot / Square, Math.Max(0, square - dot * (dot / Square) - rise * rise));
    }

    /// <summary>The same for a pack, with each point's rise above the straight line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> Along, Vector256<double> Across, Vector256<double> Rise) PlacePack(double* pack)
    {
        Vector256<double> dot = default;
        Vector256<double> square = default;
        Vector256<double> rise = default;
        for (int c = 0; c < step.Length; c++)
        {
            var offset = Vector256.Load(pack + c * Lanes) - Vector256.Create(from[c]);
            dot += offset * step[c];
            square += offset * offset;
            if (up is not null)
                rise += offset * up[c];
        }
        var along = dot / Square;
        return (along, square - dot * along - rise * rise, rise);
    }

    /// <summary>A point's position from 0 to 1: on a sphere by angle.</summary>
    public double Position(double along, double rise) =>
        up is null ? along : (Angle(along, rise) - startAngle) / (endAngle - startAngle);

    private double Angle(double along, double rise) => Math.Atan2((along - foot) * Math.Sqrt(Square), height + rise);
}
