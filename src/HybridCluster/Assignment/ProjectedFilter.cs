using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// For many columns: bounds from the <see cref="Projection"/>, and whole distances only to the centres that survive.
/// It counts those, and falls back to the full product for good when they cost more than that would.
/// </summary>
internal sealed unsafe class ProjectedFilter : DenseFilter
{
    private const int FewCenters = 24;

    private readonly Projection projection;
    private readonly AlignedBuffer reducedTerms;
    private readonly AlignedBuffer zeros;
    private readonly PanelBuffer reducedBuffer;
    private readonly Panels reduced;
    private readonly Tile centerTile;
    private readonly float slack;
    private bool projected = true;
    private int losingPasses;

    public ProjectedFilter(Problem problem, CenterDistances centerDistances, Projection projection)
        : base(problem, centerDistances)
    {
        this.projection = projection;
        int count = panels.Count;
        reducedTerms = new AlignedBuffer(3L * count + (long)Tile.MostLanes * projection.Width);
        zeros = new AlignedBuffer(2L * problem.Rows.Columns + 2 * projection.Width);
        reduced = new Panels
        {
            Count = count,
            Terms = reducedTerms.Start,
            Slacks = reducedTerms.Start + count,
            Scales = reducedTerms.Start + 2L * count,
        };
        reducedBuffer = new PanelBuffer(
            Kernels,
            PanelBuffer.Choose(Kernels, problem.Tuning.Pairs, projection.Width, count),
            projection.Width,
            ref reduced
        );
        centerTile = new Tile(Kernels.Lanes, problem.Rows.Columns, projection.Width);

        // |z|^2 overstates |x|^2 by the projection's error, and the product is off by as much again.
        slack = (float)(2.2 * projection.Error + Gamma(projection.Width));
    }

    public override bool UpperIsRefined => projected;

    protected override bool UsesProduct => !projected;

    public override void Bound(Tile tile)
    {
        if (!projected)
        {
            base.Bound(tile);
            return;
        }
        for (int lane = 0; lane < tile.Lanes; lane++)
            tile.Addresses[lane] = (byte*)projection.Of(Problem.Rows.Source(tile.Rows[lane < tile.Count ? lane : 0]));
        tile.SetFactors(1);
        for (int r = 0; r < tile.NextCount; r++)
            tile.FetchLater(
                (byte*)projection.Of(Problem.Rows.Source(tile.NextRows[r])),
                projection.Width * sizeof(float)
            );

        // With many centres, every row is about to be measured whole against the best of them.
        if (panels.Count > FewCenters)
            Fetch(tile, tile.Rows, tile.Count);
        tile.WholeLanes = 0;
        tile.Visits = tile.Visits + tile.Count;
        Kernels.Pack(
            tile,
            isSingle: true,
            projection.Width,
            (double*)zeros.Start,
            zeros.Start,
            tile.Packed,
            tile.Lanes
        );
        Kernels.SumSquares(tile, projection.Width);
        Kernels.Measure(tile, 1, slack, 0, RowFloor);
        reducedBuffer.Bound(tile, reduced);
    }

    public override float Upper(Tile tile, int lane, int center)
    {
        if (!projected)
            return base.Upper(tile, lane, center);
        (tile.Bound(center, lane), float upper) = Refine(tile, lane, center);
        return upper;
    }

    public override void Dispose()
    {
        reducedTerms.Dispose();
        zeros.Dispose();
        reducedBuffer.Dispose();
        centerTile.Dispose();
        base.Dispose();
    }

    protected override void Load(List<int> changed, bool rescaled)
    {
        // The first pass is forgiven: centres that are single rows have long remainders, and means have short ones.
        if (projected)
            losingPasses = TakeRefinementCost() > panels.Count + 8 ? losingPasses + 1 : 0;
        projected &= Scale == projection.Scale && (losingPasses < 2 || Problem.Tuning.Projection == true);
        base.Load(changed, rescaled);
        for (int first = 0; projected && first < changed.Count; first += centerTile.Lanes)
            LoadReduced(changed, first);
    }

    private void LoadReduced(List<int> changed, int first)
    {
        Problem.Workers.Cancellation.ThrowIfCancellationRequested();
        centerTile.Count = Math.Min(centerTile.Lanes, changed.Count - first);
        for (int lane = 0; lane < centerTile.Lanes; lane++)
            centerTile.Addresses[lane] = (byte*)WholeCenter(changed[first + (lane < centerTile.Count ? lane : 0)]);
        centerTile.SetFactors(1);
        Kernels.Pack(
            centerTile,
            isSingle: true,
            Problem.Rows.Columns,
            (double*)zeros.Start,
            zeros.Start,
            centerTile.Packed,
            centerTile.Lanes
        );
        Kernels.SumSquares(centerTile, Problem.Rows.Columns);
        Kernels.Measure(centerTile, 0, 0, 0, 0);
        float* z = reducedTerms.Start + 3L * panels.Count;
        projection.Project(centerTile, z);
        for (int lane = 0; lane < centerTile.Count; lane++, z += projection.Width)
        {
            double square = DenseKernels.Reduce<Product, float, float>(z, z, projection.Width) + 1e-30;
            reduced.Terms[changed[first + lane]] = (float)(square * (1 - slack));
            reducedBuffer.Set(reduced, changed[first + lane], z, -2, Math.Sqrt(square), Gamma(projection.Width));
        }
    }
}
