using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>A point is on the second side if its product with the unit normal is above the threshold.</summary>
internal sealed record Plane(double[] Normal, double Threshold)
{
    // Points on a plane belong to the first side. Moving the plane by this share of the points' radius keeps them there
    // whatever the rounding, which differs between dense and sparse rows, solvers, and numbers of ranks.
    private const double TieMargin = 1.0 / (1 << 30);

    public static Plane ThroughMean(CenteredPoints points, double[] normal) =>
        new(normal, DenseKernels.Dot(points.Mean, normal) + TieMargin * points.Radius);

    /// <summary>
    /// The plane that gives each point the nearer of two centres. The normal is written to the array given.
    /// </summary>
    public static Plane Between(CenteredPoints points, Centers centers, double[] normal)
    {
        centers[1].CopyTo(normal);
        DenseKernels.AddScaled(centers[0], -1, normal);
        double distance = VectorKernels.Normalize(normal);
        return new(
            normal,
            DenseKernels.Dot(centers[0], normal) + distance / 2 + TieMargin * Math.Min(distance, points.Radius)
        );
    }

    /// <summary>
    /// The plane across one column that parts the farthest point from the mean. It involves no rounding, so it
    /// splits points that differ only in their last digits. Null if all lie on the mean.
    /// </summary>
    public static Plane? AcrossColumn(CenteredPoints points)
    {
        double[] point = new double[points.Columns];
        double[] normal = new double[points.Columns];
        double[] mean = points.Mean;
        if (!points.Farthest(point))
            return null;
        int widest = 0;
        for (int c = 1; c < point.Length; c++)
            widest = Math.Abs(point[c] - mean[c]) > Math.Abs(point[widest] - mean[widest]) ? c : widest;
        normal[widest] = 1;
        return new(normal, point[widest] > mean[widest] ? mean[widest] : Math.BitDecrement(mean[widest]));
    }
}
