using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// How far a filter's centres move from one pass to the next, in square roots of its units, rounded up.
/// </summary>
internal sealed class CenterDrifts(Filter filter)
{
    private readonly Centers seen = new(filter.CenterDistances.Centers.Count, filter.CenterDistances.Centers.Columns);
    private readonly int[] versions = new int[filter.CenterDistances.Centers.Count];

    /// <summary>
    /// Each centre's drift since the last call: 0 only if it has not been touched. Call it after the filter has loaded
    /// them.
    /// </summary>
    public double[] Measure()
    {
        var centers = filter.CenterDistances.Centers;
        double scale = filter.Unit * filter.Problem.Distance.SquareMultiple;
        double[] drifts = new double[centers.Count];
        for (int j = 0; j < centers.Count; j++)
        {
            if (versions[j] == filter.CenterDistances.Versions[j])
                continue;
            drifts[j] =
                (float)Math.Sqrt(DenseKernels.SquaredDistance(centers[j], seen[j]) * scale + filter.Floor)
                * BoundsRange.Up;
            centers[j].CopyTo(seen[j]);
            versions[j] = filter.CenterDistances.Versions[j];
        }
        return drifts;
    }
}
