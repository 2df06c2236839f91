namespace HybridCluster.Kernels;

/// <summary>The kernels that work on a <see cref="Tile"/>, at the width of one instruction set.</summary>
internal abstract unsafe class TileKernels
{
    /// <summary>Six centres by two vectors of rows fill twelve of the sixteen registers that AVX2 has.</summary>
    public const int PanelWidth = 6;

    /// <summary>
    /// The length to which vectors are scaled before they are rounded to 16 bits; products then fit 32.
    /// </summary>
    public const float PairLength = 32000;

    /// <summary>Adding this leaves the nearest integer in a float's low bits.</summary>
    public const float Rounder = 1.5f * (1 << 23);

    /// <summary>The widest rows whose integer products, and the bounds on their errors, hold.</summary>
    public const int MostIntegerColumns = 1 << 16;

    public abstract int Lanes { get; }

    public abstract bool HasIntegers { get; }

    public static TileKernels For(InstructionSet set) =>
        set switch
        {
            InstructionSet.Avx512 => new TileKernels<Lanes512>(),
            InstructionSet.Avx2 => new TileKernels<Lanes256>(),
            InstructionSet.Vector128 => new TileKernels<Lanes128>(),
            _ => new TileKernels<Lanes32>(),
        };

    /// <summary>
    /// packed[column stride + lane] = float(factor[lane] row[lane][column] - origin[column]), for every lane of the
    /// tile.
    /// </summary>
    public abstract void Pack(
        Tile tile,
        bool isSingle,
        int columns,
        double* origin,
        float* singleOrigin,
        float* packed,
        int stride
    );

    /// <summary>Fills Norms with |x|^2 from Packed.</summary>
    public abstract void SumSquares(Tile tile, int columns);

    /// <summary>
    /// Turns Norms from |x|^2 into |x|, and fills Errors with a |x|^2 + b |x| + floor and Terms with weight |x|^2 less
    /// that error.
    /// </summary>
    public abstract void Measure(Tile tile, float weight, float a, float b, float floor);

    /// <summary>Fills Integers from Packed and Norms.</summary>
    public abstract void RoundToPairs(Tile tile, int columns);

    /// <summary>Fills the table, and with it Best, BestCenter and Second.</summary>
    public abstract void Bound(Tile tile, in Panels panels);

    /// <summary>Fills the table with the bare products.</summary>
    public abstract void Multiply(Tile tile, in Panels panels);

    /// <inheritdoc cref="Quantization{V}.Round"/>
    public abstract QuantizedHeader RoundToBytes(float* x, int length, in ByteFormat format, byte* bytes);

    /// <summary>Transposes the quantised rows at Addresses into Integers, and fills Norms with |x|^2.</summary>
    public abstract void PackBytes(Tile tile, int rowBytes);

    /// <summary>Fills Upper with Best plus twice what was taken off it for rounding.</summary>
    public abstract void BoundBest(Tile tile, in Panels panels, float* termErrors);

    /// <inheritdoc cref="RowwiseProduct{V}.Multiply"/>
    public abstract void MultiplyRowwise(in RowwiseOperands operands, float* table);

    /// <summary>As <see cref="Bound"/>, for a table that already holds float products.</summary>
    public abstract void Finish(Tile tile, in Panels panels);

    /// <summary>
    /// Multiplies each centre's entries by its factor, if there are factors, and finds Best, BestCenter and Second
    /// anew.
    /// </summary>
    public abstract void Rescan(Tile tile, int centers, float* factors);

    /// <summary>
    /// Finds the entries below Ceilings, for <see cref="Tile.HitsOf"/>. Rest gets each lane's least other entry.
    /// No entry may have changed since the table was filled or rescanned.
    /// </summary>
    public abstract void FindHits(Tile tile, int centers);

    /// <summary>
    /// products[lane] = the sum over entries of value panel[index stride + lane]: a sparse row against a tile of
    /// centres.
    /// </summary>
    public abstract void MultiplySparse(
        float* values,
        int* indices,
        int length,
        float* panel,
        int stride,
        float* products
    );

    /// <summary>
    /// Fills Ceilings with the wanted-th least of the groups' least entries. A centre's group is its number's
    /// remainder. The scratch holds groups + wanted floats for each lane.
    /// </summary>
    public abstract void CeilingsOverLeast(Tile tile, int centers, int groups, int wanted, float* scratch);

    /// <inheritdoc cref="BoundsScan{V}.Sift"/>
    public abstract int Sift(in BoundsRange range, int* survivors);

    /// <inheritdoc cref="SingleRowScan{V}.Scan"/>
    public abstract TwoNearest ScanRow(float* x, int columns, float* centers, int count);

    /// <summary>|x - y|^2 in float.</summary>
    public abstract float SquaredDistance(float* x, float* y, int columns);

    /// <summary>As <see cref="Pack"/> for one row, untransposed. Returns its squared length.</summary>
    public abstract float PackRow(
        void* row,
        bool isSingle,
        int columns,
        double factor,
        double* origin,
        float* singleOrigin,
        float* packed
    );
}

/// <inheritdoc/>
internal sealed unsafe class TileKernels<V> : TileKernels
    where V : struct, ILanes<V>
{
    public override int Lanes => 2 * V.Count;

    public override bool HasIntegers => V.HasIntegers;

    public override void Pack(
        Tile tile,
        bool isSingle,
        int columns,
        double* origin,
        float* singleOrigin,
        float* packed,
        int stride
    ) => Packing<V>.Pack(tile, isSingle, columns, origin, singleOrigin, packed, stride);

    public override void SumSquares(Tile tile, int columns) => Packing<V>.SumSquares(tile, columns);

    public override void Measure(Tile tile, float weight, float a, float b, float floor) =>
        Packing<V>.Measure(tile, weight, a, b, floor);

    public override void RoundToPairs(Tile tile, int columns) => Packing<V>.RoundToPairs(tile, columns);

    public override float PackRow(
        void* row,
        bool isSingle,
        int columns,
        double factor,
        double* origin,
        float* singleOrigin,
        float* packed
    ) => Packing<V>.PackRow(row, isSingle, columns, factor, origin, singleOrigin, packed);

    public override void Bound(Tile tile, in Panels panels) => TiledProduct<V>.Bound(tile, panels);

    public override QuantizedHeader RoundToBytes(float* x, int length, in ByteFormat format, byte* bytes) =>
        Quantization<V>.Round(x, length, format, bytes);

    public override void PackBytes(Tile tile, int rowBytes) => Packing<V>.PackBytes(tile, rowBytes);

    public override void MultiplyRowwise(in RowwiseOperands operands, float* table) =>
        RowwiseProduct<V>.Multiply(operands, table);

    public override void MultiplySparse(
        float* values,
        int* indices,
        int length,
        float* panel,
        int stride,
        float* products
    ) => TiledProduct<V>.MultiplySparse(values, indices, length, panel, stride, products);

    public override float SquaredDistance(float* x, float* y, int columns) =>
        TiledProduct<V>.SquaredDistance(x, y, columns);

    public override void Finish(Tile tile, in Panels panels)
    {
        TableScan<V>.Reset(tile, panels.Count);
        TableScan<V>.Finish(tile, panels, 0, panels.Count);
    }

    public override int Sift(in BoundsRange range, int* survivors) => BoundsScan<V>.Sift(range, survivors);

    public override void Rescan(Tile tile, int centers, float* factors) => TableScan<V>.Rescan(tile, centers, factors);

    public override void FindHits(Tile tile, int centers) => TableScan<V>.FindHits(tile, centers);

    public override void CeilingsOverLeast(Tile tile, int centers, int groups, int wanted, float* scratch) =>
        TableScan<V>.CeilingsOverLeast(tile, centers, groups, wanted, scratch);

    public override void BoundBest(Tile tile, in Panels panels, float* termErrors) =>
        TableScan<V>.BoundBest(tile, panels, termErrors);

    public override void Multiply(Tile tile, in Panels panels) =>
        TiledProduct<V>.Multiply(tile, panels, 0, panels.Count);

    public override TwoNearest ScanRow(float* x, int columns, float* centers, int count) =>
        SingleRowScan<V>.Scan(x, columns, centers, count);
}
