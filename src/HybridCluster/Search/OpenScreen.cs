namespace HybridCluster;

/// <summary>For distances that no product bounds: the table holds the scores themselves.</summary>
internal sealed unsafe class OpenScreen(Problem problem, Ruler ruler) : Screen(problem, ruler, 0)
{
    public override long WorkPerRow => 8 * base.WorkPerRow;

    public override void Load()
    {
        double scale = ScaleFor(Math.Max(Problem.Frame.Magnitude, DenseKernels.LargestMagnitude(Ruler.Centers.Values)));
        Unit = Problem.Geometry.SquareMultiple > 0 ? scale * scale : scale;
    }

    public override void Bound(Tile tile)
    {
        for (int lane = 0; lane < tile.Count; lane++)
        {
            Problem.Team.Cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < Ruler.Centers.Count; j++)
                tile.Bound(j, lane) = Math.Min(Refine(tile, lane, j).Lower, 1e38f);
        }
        Kernels.Rescan(tile, Ruler.Centers.Count, null);
    }
}
