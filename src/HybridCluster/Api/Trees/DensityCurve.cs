using HybridCluster.Data;
using HybridCluster.Divisive;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Api;

/// <summary>The density of a split's rows across its plane, for drawing.</summary>
/// <param name="Positions">Evenly spaced products with the plane's normal.</param>
/// <param name="Densities">The kernel density at each.</param>
/// <param name="Threshold">Where the plane cuts.</param>
internal sealed record DensityCurve(double[] Positions, double[] Densities, double Threshold)
{
    // In bandwidths: how far the curve runs past the outermost rows, and beyond what distance a row adds nothing
    // visible.
    private const double Margin = 3;
    private const double Reach = 6;

    /// <summary>From the rows that the tree was fitted to, at 2 points or more.</summary>
    public static DensityCurve Of(
        Dataset data,
        DivisiveResult tree,
        int split,
        int points,
        CancellationToken cancellation = default
    )
    {
        using var context = CallContext.ToApply(data, tree.Model.Preprocessing, new(0, null, null, cancellation));
        var leaves = tree.Model.LeavesOf(split);
        var rows = new Membership(tree.Labels, tree.Model.K, row =>
            tree.Labels[row] >= leaves.Start && tree.Labels[row] < leaves.End
        );
        var line = SortedProjection.Along(
            CenteredPoints.Of(context.Problem.Select(rows.Order)),
            tree.Model.Nodes.Normals[split]
        );
        var x = line.Positions;
        double h = line.Bandwidth;
        double from = x[0] - Margin * h;
        double step = (x[^1] + Margin * h - from) / (points - 1);
        double[] positions = new double[points];
        double[] densities = new double[points];
        int first = 0;
        for (int p = 0; p < points; p++)
        {
            cancellation.ThrowIfCancellationRequested();
            double at = from + p * step;
            while (first < x.Length && x[first] < at - Reach * h)
                first++;
            for (int i = first; i < x.Length && x[i] < at + Reach * h; i++)
            {
                double bell = Math.Exp(-SquaredDifference.Of(x[i] / h, at / h) / 2);
                densities[p] += line.Weights[i] / line.Mass * bell / (h * Math.Sqrt(2 * Math.PI));
            }
            positions[p] = line.Origin + at;
        }
        return new(positions, densities, tree.Model.Nodes.Thresholds[split]);
    }
}
