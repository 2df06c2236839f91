using System.Runtime.CompilerServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// The tiled product in 8-bit integers: four times the products of float for each instruction, and once the rows are
/// kept, a quarter of the memory to read. It is off by a few per cent of |x| |c|.
/// </summary>
internal sealed unsafe class ByteProduct(DenseFilter filter) : PanelProduct(filter, ProductKind.Bytes)
{
    public override int CompactBytes { get; } = ByteFormat.RowBytes(filter.Columns);

    [MethodImpl(Hot.Code)]
    public override void Bound(Tile tile)
    {
        for (int lane = 0; lane < tile.Count; lane++)
            tile.Addresses[lane] = Rounded(tile, lane);
        for (int lane = tile.Count; lane < tile.Lanes; lane++)
            tile.Addresses[lane] = tile.Addresses[0];
        Filter.Kernels.PackBytes(tile, CompactBytes);
        Filter.Measure(tile);
        if (Filter.Prefetches)
            FetchNextRows(tile);
        Filter.Kernels.Bound(tile, Filter.Panels);
    }

    // Rows that are not kept are rounded into the tile's Packed, which this product has no other use for.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte* Rounded(Tile tile, int lane)
    {
        if (Kept is not { } kept)
            return Round(tile, lane, (byte*)tile.Packed + lane * CompactBytes);
        int source = Filter.Problem.Rows.Source(tile.Rows[lane]);
        var state = kept.StateOf(source);
        if (state == CompactRows.State.Empty)
            Round(tile, lane, kept.Address(source));
        kept.Mark(source, CompactRows.State.Filled);
        return kept.Address(source);
    }

    [MethodImpl(Hot.Code)]
    private byte* Round(Tile tile, int lane, byte* rounded)
    {
        float* row = Filter.WholeRow(tile, lane);
        *(QuantizedHeader*)rounded = Filter.Kernels.RoundToBytes(
            row,
            Filter.Stride,
            ByteFormat.Rows,
            rounded + ByteFormat.HeaderBytes
        );
        return rounded;
    }

    [MethodImpl(Hot.Code)]
    private void FetchNextRows(Tile tile)
    {
        var rows = Filter.Problem.Rows;
        for (int r = 0; r < tile.NextCount; r++)
        {
            int source = rows.Source(tile.NextRows[r]);
            var state = Kept?.StateOf(source) ?? CompactRows.State.Empty;
            if (state != CompactRows.State.Empty)
                tile.FetchLater(Kept!.Address(source), CompactBytes);
            if (state != CompactRows.State.Filled)
                Filter.Fetch(tile, tile.NextRows[r]);
        }
    }
}
