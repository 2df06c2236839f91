using System.Runtime.CompilerServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>Tiles of transposed rows against panels of centres, in float or in 16-bit integers.</summary>
internal unsafe class PanelProduct : DenseProduct
{
    private readonly PanelBuffer buffer;

    public PanelProduct(DenseFilter filter, ProductKind kind)
        : base(filter)
    {
        Kind = kind;
        var arithmetic = kind switch
        {
            ProductKind.Pairs => Arithmetic.Pairs,
            ProductKind.Bytes => Arithmetic.Bytes,
            _ => filter.FloatArithmetic,
        };
        buffer = new PanelBuffer(filter.Kernels, arithmetic, filter.Columns, ref filter.Panels);
    }

    public override ProductKind Kind { get; }

    public override void LayOut(List<int> centers) =>
        Filter.Problem.Workers.For(centers.Count, 4L * centers.Count * Filter.Columns, (c, _) => LayOut(centers[c]));

    [MethodImpl(Hot.Code)]
    public override void Bound(Tile tile)
    {
        Filter.Pack(tile);
        for (int r = 0; Filter.Prefetches && r < tile.NextCount; r++)
            Filter.Fetch(tile, tile.NextRows[r]);
        if (Kind == ProductKind.Pairs)
            Filter.Kernels.RoundToPairs(tile, Filter.Columns);
        Filter.Kernels.Bound(tile, Filter.Panels);
    }

    public override void Dispose() => buffer.Dispose();

    private void LayOut(int center) =>
        buffer.Set(
            Filter.Panels,
            center,
            Filter.WholeCenter(center),
            Filter.CenterFactor,
            Filter.CenterNorm(center),
            Filter.ProductError
        );
}
