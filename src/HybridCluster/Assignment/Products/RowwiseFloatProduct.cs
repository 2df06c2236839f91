using System.Runtime.CompilerServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// For few centres in many columns, where transposing a tile costs more than its product: the float bounds from rows as
/// they lie. Four rows at a time stay in the first-level cache.
/// </summary>
internal sealed unsafe class RowwiseFloatProduct : DenseProduct
{
    public RowwiseFloatProduct(DenseFilter filter)
        : base(filter) => filter.Panels.Arithmetic = filter.FloatArithmetic;

    public override ProductKind Kind => ProductKind.Rowwise;

    public override void LayOut(List<int> centers)
    {
        foreach (int j in centers)
            Filter.Panels.Slacks[j] = (float)(
                -Filter.ProductError * Math.Abs(Filter.CenterFactor) * Filter.CenterNorm(j)
            );
    }

    [MethodImpl(Hot.Code)]
    public override void Bound(Tile tile)
    {
        byte** next = stackalloc byte*[RowwiseOperands.Rows];
        var rows = Filter.Problem.Rows;
        var operands = new RowwiseOperands
        {
            Arithmetic = Filter.FloatArithmetic,
            Stride = Filter.Stride,
            Packed = tile.Whole,
            Centers = Filter.WholeCenter(0),
            Count = Filter.Panels.Count,
            Factor = Filter.CenterFactor,
            Next = next,
            NextValueBytes = rows.IsSingle ? sizeof(float) : sizeof(double),
        };
        int last = tile.Count + tile.NextCount - 1;
        for (int first = 0; first < tile.Count; first += RowwiseOperands.Rows)
        {
            for (int r = 0; r < RowwiseOperands.Rows && first + r < tile.Count; r++)
                tile.Norms[first + r] = Filter.PackRow(tile.Rows[first + r], tile.Whole + r * Filter.Stride);
            for (int r = 0; r < RowwiseOperands.Rows; r++)
                next[r] = rows.Address(tile.Rows[Math.Min(first + RowwiseOperands.Rows + r, last)]);
            Filter.Kernels.MultiplyRowwise(operands, tile.Table + first);
        }
        Filter.Measure(tile);
        Filter.Kernels.Finish(tile, Filter.Panels);
    }

    public override void Dispose() { }
}
