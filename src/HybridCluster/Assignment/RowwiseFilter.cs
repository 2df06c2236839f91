using System.Runtime.CompilerServices;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// For few centres in many columns, where transposing a tile costs more than its product: the same float bounds from
/// rows as they lie. Four rows at a time stay in the first-level cache.
/// </summary>
internal sealed unsafe class RowwiseFilter(Problem problem, CenterDistances centerDistances)
    : DenseFilter(problem, centerDistances)
{
    private const int LeastColumns = 128;
    private const int MostCenters = 6;

    protected override bool AllowsPairs => false;

    public static bool Suits(Problem problem, int centers) =>
        problem.Cache.Kernels.Lanes >= 2 * RowwiseOperands.Rows
        && (problem.Tuning.Rowwise ?? (problem.Rows.Columns >= LeastColumns && centers <= MostCenters));

    [MethodImpl(Hot.Code)]
    public override void Bound(Tile tile)
    {
        byte** next = stackalloc byte*[RowwiseOperands.Rows];
        var rows = Problem.Rows;
        var operands = new RowwiseOperands
        {
            Arithmetic = panels.Arithmetic,
            Stride = Stride,
            Packed = tile.Packed,
            Centers = WholeCenter(0),
            Count = panels.Count,
            Factor = CenterFactor,
            Next = next,
            NextValueBytes = rows.IsSingle ? sizeof(float) : sizeof(double),
        };
        tile.WholeLanes = 0;
        tile.Visits = tile.Visits + tile.Count;
        for (int first = 0, last = tile.Count + tile.NextCount - 1; first < tile.Count; first += RowwiseOperands.Rows)
        {
            for (int r = 0; r < RowwiseOperands.Rows && first + r < tile.Count; r++)
                tile.Norms[first + r] = PackRow(tile.Rows[first + r], tile.Packed + r * Stride);
            for (int r = 0; r < RowwiseOperands.Rows; r++)
                next[r] = rows.Address(tile.Rows[Math.Min(first + RowwiseOperands.Rows + r, last)]);
            Kernels.MultiplyRowwise(operands, tile.Table + first);
        }
        Measure(tile);
        Kernels.Finish(tile, panels);
    }
}
