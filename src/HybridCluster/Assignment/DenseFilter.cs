using System.Numerics;
using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// The filter for dense rows. It holds the centres as floats, refines single scores with them, and leaves the table to
/// a <see cref="DenseProduct"/>. With x and c measured from the shared origin and g = (columns + 16) 2^-24, a float
/// score is off by less than g (|x|^2 + |c|^2 + |x| |v|). docs/guarantees.md derives that, and what each product adds.
/// </summary>
internal sealed unsafe class DenseFilter : ProductFilter
{
    /// <summary>Beyond this, float sums lose too many digits for <see cref="Filter.Gamma"/> to hold.</summary>
    public const int MostColumns = 1 << 19;

    // Below this, a distance in double costs no more than packing the row for one in float.
    private const int LeastColumnsToRefineInFloat = 24;

    private readonly Rows rows;
    private readonly int columns;
    private readonly int stride;
    private readonly bool absolute;
    private readonly bool spherical;
    private readonly bool refinesInFloat;
    private readonly double gamma;
    private readonly AlignedBuffer origins;
    private readonly AlignedBuffer wholeCenters;
    private readonly float[] centerNorms;
    private readonly ProductKind? fixedKind;
    private DenseProduct? product;
    private int loads;
    private float rowSquareError;
    private float rowNormError;
    private float floor;
    private double originError;

    /// <summary>Without a <paramref name="kind"/>, the product is chosen as the centres are loaded.</summary>
    public DenseFilter(Problem problem, CenterDistances centerDistances, ProductChoice choice, ProductKind? kind = null)
        : base(problem, centerDistances, problem.Rows.Columns)
    {
        rows = problem.Rows;
        columns = rows.Columns;
        stride = (columns + 15) & ~15;
        absolute = Form == FilterForm.AbsoluteDifferences;
        spherical = problem.Distance.IsSpherical;
        refinesInFloat = IsSquare && columns >= LeastColumnsToRefineInFloat;
        gamma = Gamma(columns);
        origins = new AlignedBuffer(3L * stride);
        wholeCenters = new AlignedBuffer((panels.Count + 1L) * stride);
        centerNorms = new float[panels.Count];
        fixedKind = kind;
        Choice = choice;
        Prefetches = rows.WorthPrefetching && rows.RowBytes > CpuCache.Line / 2;
    }

    public ProductChoice Choice { get; }

    public ProductKind Kind => product!.Kind;

    public override bool IsCoarse => refinesInFloat && Kind is ProductKind.Bytes or ProductKind.Projected;

    public int Columns => columns;

    /// <summary>The floats from one <see cref="WholeCenter"/> to the next. Those past the columns are zero.</summary>
    public int Stride => stride;

    /// <summary>Whether rows are worth fetching ahead.</summary>
    public bool Prefetches { get; }

    public Arithmetic FloatArithmetic => absolute ? Arithmetic.Differences : Arithmetic.Floats;

    /// <summary>What a <see cref="WholeCenter"/> is multiplied by in the product.</summary>
    public float CenterFactor => IsSquare ? -2 : 1;

    /// <summary>A float product is off by this share of the product of the lengths.</summary>
    public double ProductError => absolute ? 0 : gamma;

    /// <summary>The part of every bound's error that depends on neither the row nor the centre.</summary>
    public float RowFloor => floor;

    private bool IsSquare => Form == FilterForm.SquaredDifferences;

    private double* Origin => (double*)origins.Start;

    private float* SingleOrigin => origins.Start + 2L * stride;

    public override void Bound(Tile tile)
    {
        tile.WholeLanes = 0;
        product!.Bound(tile);
    }

    public override float Upper(Tile tile, int lane, int center) =>
        product!.BoundsFromAbove ? base.Upper(tile, lane, center) : Refine(tile, lane, center).Upper;

    public override void BoundBest(Tile tile)
    {
        if (Linear is null && product!.BoundsFromAbove)
            Kernels.BoundBest(tile, panels, TermErrors);
        else
            base.BoundBest(tile);
    }

    [MethodImpl(Hot.Code)]
    public override (float Lower, float Upper) Refine(Tile tile, int lane, int center)
    {
        if (!refinesInFloat)
            return base.Refine(tile, lane, center);

        // Rounding x and c to float moves their distance by at most 2^-24 (|x| + |c|), and the sum is off by a share g.
        float* x = WholeRow(tile, lane);
        double distance = Math.Sqrt(Kernels.SquaredDistance(x, WholeCenter(center), columns));
        double error = gamma * distance + 2 * Roundoff * (tile.WholeNorms[lane] + centerNorms[center]);
        double least = double.MaxNative(distance - error, 0);
        return ((float)(least * least - floor), (float)((distance + error) * (distance + error) + floor));
    }

    [MethodImpl(Hot.Code)]
    public override void Prefetch(Tile tile, uint lanes)
    {
        // Only kept bytes leave the rows themselves unread.
        if (!Prefetches || product is not ByteProduct { Kept: { } kept })
            return;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int row = tile.Rows[BitOperations.TrailingZeroCount(lanes)];
            kept.Mark(rows.Source(row), CompactRows.State.NearTie);
            CpuCache.Prefetch(rows.Address(row), rows.RowBytes, most: 4 * CpuCache.Line);
        }
    }

    /// <summary>Changes to another product.</summary>
    public void Use(ProductKind kind)
    {
        if (kind == product?.Kind)
            return;
        product?.Dispose();
        product = DenseProduct.Of(kind, this);
        product.LayOut(AllCenters());
    }

    /// <summary>Fills the tile's Packed, Norms, Terms and Errors.</summary>
    [MethodImpl(Hot.Code)]
    public void Pack(Tile tile)
    {
        rows.GetAddresses(tile.Rows, tile.Count, tile.Addresses, tile.Lanes);
        tile.SetFactors(Scale);
        if (spherical)
        {
            for (int lane = 0; lane < tile.Count; lane++)
                tile.Factors[lane] *= Problem.Distance.RowFactor(rows[tile.Rows[lane]]);
            tile.FactorsChanged();
        }
        Kernels.Pack(tile, rows.IsSingle, columns, Origin, SingleOrigin, tile.Packed, tile.Lanes);
        Kernels.SumSquares(tile, columns);
        Measure(tile);
    }

    /// <summary>Fills the tile's Norms, Terms and Errors, given the squared lengths in Norms.</summary>
    public void Measure(Tile tile) => Kernels.Measure(tile, IsSquare ? 1 : 0, rowSquareError, rowNormError, floor);

    /// <summary>Packs one row, untransposed, and returns its squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float PackRow(int row, float* packed)
    {
        var values = rows[row];
        double factor = Scale * Problem.Distance.RowFactor(values);
        return Kernels.PackRow(values.Values, values.IsSingle, columns, factor, Origin, SingleOrigin, packed);
    }

    /// <summary>A lane's row, packed but not transposed, and padded with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float* WholeRow(Tile tile, int lane)
    {
        float* x = tile.Whole + (long)lane * stride;
        if ((tile.WholeLanes & (1u << lane)) == 0)
        {
            tile.WholeNorms[lane] = MathF.Sqrt(PackRow(tile.Rows[lane], x));
            tile.WholeLanes |= 1u << lane;
        }
        return x;
    }

    /// <summary>Has a row fetched from memory: a long one while the tile's product runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(Tile tile, int row)
    {
        if (rows.RowBytes <= 2 * CpuCache.Line)
            CpuCache.Prefetch(rows.Address(row), rows.RowBytes);
        else
            tile.FetchLater(rows.Address(row), (int)rows.RowBytes);
    }

    /// <summary>A centre as the kernels see it: shifted, scaled and rounded to float.</summary>
    public float* WholeCenter(int center) => wholeCenters.Start + (long)center * stride;

    public float CenterNorm(int center) => centerNorms[center];

    public override void Dispose()
    {
        origins.Dispose();
        wholeCenters.Dispose();
        product?.Dispose();
        base.Dispose();
    }

    protected override void Load(List<int> changed, bool rescaled)
    {
        if (rescaled)
            LoadOrigin();
        Problem.Workers.For(changed.Count, 4L * changed.Count * columns, (c, _) => LoadCenter(changed[c]));
        product?.LayOut(changed);

        // A sample must not fill memory for a product that is then not chosen.
        product?.Kept = null;

        // Centres change most at first, so the choice is made again at ever longer intervals.
        loads++;
        if (fixedKind is { } kind)
            Use(kind);
        else if (loads is 1 or 2 or 8 || (loads >= 32 && BitOperations.IsPow2(loads)))
            Choice.Choose(this);
        if (Choice.Keeps(Kind))
            product!.Kept = Problem.Cache.CompactRows(Kind, product.CompactBytes, Scale);
    }

    private void LoadOrigin()
    {
        double[]? origin = Linear is null ? Problem.Cache.Origin : Linear.Origin;
        double unshared = 0;
        for (int column = 0; origin is not null && column < columns; column++)
        {
            Origin[column] = origin[column] * Scale;
            SingleOrigin[column] = (float)Origin[column];
            unshared += rows.IsSingle ? SquaredDifference.Of(Origin[column], SingleOrigin[column]) : 0;
        }
        rowSquareError = IsSquare ? (float)gamma : 0;

        // A sum of |x - c| is off by less than g (|x|_1 + |c|_1), and |x|_1 <= sqrt(columns) |x|.
        rowNormError = absolute ? (float)(gamma * Math.Sqrt(columns)) : 0;
        originError = Math.Sqrt(unshared);

        // A row's direction is rounded by r <= 2^-23 before the origin is taken from it. That moves a squared
        // distance D by 2 r sqrt(D) + r^2, which is below 2^-22 D + 2^23 r^2.
        floor = (float)(Floor + (spherical ? 2 * Roundoff * Scale * Scale : 0));
    }

    private void LoadCenter(int center)
    {
        float* whole = WholeCenter(center);
        double norm;
        if (Linear is null)
        {
            fixed (double* values = CenterDistances.Centers[center])
                norm = Math.Sqrt(
                    Kernels.PackRow(values, isSingle: false, columns, Scale, Origin, SingleOrigin, whole) + 1e-30
                );
            double square = absolute ? 0 : norm * norm;
            SetTerm(center, square, gamma * square + rowNormError * norm);
        }
        else
        {
            var slope = Linear.Slopes[center];
            for (int column = 0; column < columns; column++)
                whole[column] = (float)(Math.Min(slope[column], SlopeCap) * SlopeScale);
            norm = Math.Sqrt(DenseKernels.Reduce<Product, float, float>(whole, whole, columns) + 1e-30);

            // Float rows are measured from the origin as a float holds it.
            double term = Linear.Terms[center] * Unit;
            SetTerm(
                center,
                term,
                8 * Roundoff * Math.Abs(term) + 1.01 * originError * norm,
                slope.Contains(double.PositiveInfinity)
            );
        }
        centerNorms[center] = (float)norm;
    }
}
