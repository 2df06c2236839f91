using System.Runtime.CompilerServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Lower bounds from the <see cref="Projection"/>, in a fraction of the columns. They are tight where a few directions
/// hold most of the variance. Every row is then measured whole against the centres that survive.
/// </summary>
internal sealed unsafe class ProjectedProduct : DenseProduct
{
    // With no more centres, the bounds of most rows stay apart, and a row that is visited may not be read whole.
    private const int FewCenters = 24;

    private readonly Projection projection;
    private readonly TileKernels kernels;
    private readonly AlignedBuffer perCenter;
    private readonly AlignedBuffer zeros;
    private readonly PanelBuffer buffer;
    private readonly Panels panels;
    private readonly float slack;

    public ProjectedProduct(DenseFilter filter)
        : base(filter)
    {
        projection = filter.Problem.Cache.ProjectionFor(filter.Problem);
        kernels = filter.Kernels;
        int count = filter.Panels.Count;
        perCenter = new AlignedBuffer(3L * count);
        zeros = new AlignedBuffer(2L * filter.Stride);
        panels = new Panels
        {
            Count = count,
            Terms = perCenter.Start,
            Slacks = perCenter.Start + count,
            Scales = perCenter.Start + 2L * count,
        };
        buffer = new PanelBuffer(
            kernels,
            kernels.HasIntegers && count > FewCenters ? Arithmetic.Pairs : Arithmetic.Floats,
            projection.Width,
            ref panels
        );

        // |z|^2 overstates |x|^2 by the projection's error, and the product is off by as much again.
        slack = (float)(2.2 * projection.Error + Assignment.Filter.Gamma(projection.Width));
    }

    public override ProductKind Kind => ProductKind.Projected;

    public override bool BoundsFromAbove => false;

    public override int CompactBytes => projection.Width * sizeof(float);

    public override void LayOut(List<int> centers)
    {
        int tiles = (centers.Count + kernels.Lanes - 1) / kernels.Lanes;
        Filter.Problem.Workers.For(tiles, (long)centers.Count * Filter.Columns * projection.Width / 4, (t, worker) =>
            LayOut(centers, t * kernels.Lanes, Filter.TileOf(worker))
        );
    }

    [MethodImpl(Hot.Code)]
    public override void Bound(Tile tile)
    {
        FindCoordinates(tile);
        for (int r = 0; Kept is not null && r < tile.NextCount; r++)
            tile.FetchLater(Kept.Address(Filter.Problem.Rows.Source(tile.NextRows[r])), CompactBytes);

        // Every row is about to be measured whole against its best centre.
        for (int lane = 0; Filter.Prefetches && panels.Count > FewCenters && lane < tile.Count; lane++)
            Filter.Fetch(tile, tile.Rows[lane]);

        Pack(tile, projection.Width);
        kernels.Measure(tile, 1, slack, 0, Filter.RowFloor);
        if (panels.Arithmetic == Arithmetic.Pairs)
            kernels.RoundToPairs(tile, projection.Width);
        kernels.Bound(tile, panels);
    }

    public override void Dispose()
    {
        perCenter.Dispose();
        zeros.Dispose();
        buffer.Dispose();
    }

    // Points the tile's Addresses at its rows' z. Those that are not kept go into its Integers, which Pack reads before
    // they are written.
    [MethodImpl(Hot.Code)]
    private void FindCoordinates(Tile tile)
    {
        var rows = Filter.Problem.Rows;
        bool known = Kept is not null;
        for (int lane = 0; known && lane < tile.Count; lane++)
            known = Kept!.StateOf(rows.Source(tile.Rows[lane])) != CompactRows.State.Empty;
        if (!known)
        {
            Filter.Pack(tile);
            for (int r = 0; Filter.Prefetches && r < tile.NextCount; r++)
                Filter.Fetch(tile, tile.NextRows[r]);
            projection.Multiply(tile);
        }
        for (int lane = 0; lane < tile.Count; lane++)
        {
            int source = rows.Source(tile.Rows[lane]);
            tile.Addresses[lane] = Kept is null ? (byte*)tile.Integers + lane * CompactBytes : Kept.Address(source);
            if (known)
                continue;
            projection.Write(tile, lane, (float*)tile.Addresses[lane]);
            Kept?.Mark(source, CompactRows.State.Filled);
        }
    }

    // Transposes the floats at the tile's Addresses as they are, and fills Norms with their squared lengths.
    private void Pack(Tile tile, int columns)
    {
        for (int lane = tile.Count; lane < tile.Lanes; lane++)
            tile.Addresses[lane] = tile.Addresses[0];
        tile.SetFactors(1);
        kernels.Pack(tile, isSingle: true, columns, (double*)zeros.Start, zeros.Start, tile.Packed, tile.Lanes);
        kernels.SumSquares(tile, columns);
    }

    private void LayOut(List<int> centers, int first, Tile tile)
    {
        tile.Count = Math.Min(tile.Lanes, centers.Count - first);
        for (int lane = 0; lane < tile.Count; lane++)
            tile.Addresses[lane] = (byte*)Filter.WholeCenter(centers[first + lane]);
        Pack(tile, Filter.Columns);
        kernels.Measure(tile, 0, 0, 0, 0);
        projection.Multiply(tile);

        float* z = stackalloc float[Projection.MostWidth];
        for (int lane = 0; lane < tile.Count; lane++)
        {
            projection.Write(tile, lane, z);
            double square = DenseKernels.Reduce<Product, float, float>(z, z, projection.Width) + 1e-30;
            panels.Terms[centers[first + lane]] = (float)(square * (1 - slack));
            buffer.Set(
                panels,
                centers[first + lane],
                z,
                -2,
                Math.Sqrt(square),
                Assignment.Filter.Gamma(projection.Width)
            );
        }
    }
}
