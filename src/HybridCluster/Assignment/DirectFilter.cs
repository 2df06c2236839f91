using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>For distances that no product bounds: the table holds the scores themselves.</summary>
internal sealed unsafe class DirectFilter(Problem problem, CenterDistances centerDistances)
    : Filter(problem, centerDistances, 0)
{
    public override long WorkPerRow => 8 * base.WorkPerRow;

    public override void Load()
    {
        double scale = ScaleFor(
            Math.Max(Problem.Cache.Magnitude, DenseKernels.LargestMagnitude(CenterDistances.Centers.Values))
        );
        Unit = Problem.Distance.FilterForm == FilterForm.SquaredDifferences ? scale * scale : scale;
    }

    public override void Bound(Tile tile)
    {
        for (int lane = 0; lane < tile.Count; lane++)
        {
            Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < CenterDistances.Centers.Count; j++)
                tile.Bound(j, lane) = Math.Min(Refine(tile, lane, j).Lower, 1e38f);
        }
        Kernels.Rescan(tile, CenterDistances.Centers.Count, null);
    }
}
