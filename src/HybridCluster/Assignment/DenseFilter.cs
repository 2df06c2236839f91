using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// The tiled product on dense rows. With x and c measured from the shared origin and g = (columns + 16) 2^-24, a float
/// score is off by less than g (|x|^2 + |c|^2 + |x| |v|). Rounding both vectors to 16 bits adds 2 e |x| |v|,
/// where e = sqrt(columns) / 2 / 32000. docs/guarantees.md derives both.
/// </summary>
internal unsafe class DenseFilter : ProductFilter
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
    private readonly bool prefetches;
    private readonly double gamma;
    private readonly AlignedBuffer origins;
    private readonly AlignedBuffer wholeCenters;
    private readonly float[] centerNorms;
    private PanelBuffer? panelBuffer;
    private float rowSquareError;
    private float rowNormError;
    private float floor;
    private double originError;

    public DenseFilter(Problem problem, CenterDistances centerDistances)
        : base(problem, centerDistances, problem.Rows.Columns)
    {
        rows = problem.Rows;
        columns = rows.Columns;
        stride = (rows.Columns + 15) & ~15;
        absolute = Form == FilterForm.AbsoluteDifferences;
        spherical = problem.Distance.IsSpherical;
        gamma = Gamma(columns);
        prefetches = rows.WorthPrefetching && rows.RowBytes > CpuCache.Line / 2;
        origins = new AlignedBuffer(3L * stride);
        wholeCenters = new AlignedBuffer((panels.Count + 1L) * stride);
        centerNorms = new float[panels.Count];
    }

    /// <summary>
    /// Whether the full product is in use; a subclass that does without it need not have the centres laid out for it.
    /// </summary>
    protected virtual bool UsesProduct => true;

    /// <summary>Whether the product may round to 16 bits.</summary>
    protected virtual bool AllowsPairs => true;

    /// <summary>The floats from one <see cref="WholeCenter"/> to the next. Those past the columns are zero.</summary>
    protected int Stride => stride;

    /// <summary>What a <see cref="WholeCenter"/> is multiplied by in the product.</summary>
    protected float CenterFactor => IsSquare ? -2 : 1;

    /// <summary>The part of every bound's error that depends on neither the row nor the centre.</summary>
    protected float RowFloor => floor;

    private bool IsSquare => Form == FilterForm.SquaredDifferences;

    private double* Origin => (double*)origins.Start;

    private float* SingleOrigin => origins.Start + 2L * stride;

    public override void Bound(Tile tile)
    {
        Pack(tile);
        panelBuffer!.Bound(tile, panels);
    }

    [MethodImpl(Hot.Code)]
    public override void BoundBest(Tile tile)
    {
        if (Linear is not null || !UsesProduct)
        {
            base.BoundBest(tile);
            return;
        }
        float* termErrors = TermErrors;
        float* slacks = panels.Slacks;
        float* upper = tile.Upper;
        float* best = tile.Best;
        float* errors = tile.Errors;
        float* norms = tile.Norms;
        int* centers = (int*)tile.BestCenter;
        for (int lane = 0, count = tile.Count; lane < count; lane++)
            upper[lane] =
                best[lane] + 2 * (errors[lane] + termErrors[centers[lane]] - norms[lane] * slacks[centers[lane]]);
    }

    [MethodImpl(Hot.Code)]
    public override (float Lower, float Upper) Refine(Tile tile, int lane, int center)
    {
        tile.Refinements++;
        if (!IsSquare || columns < LeastColumnsToRefineInFloat)
            return base.Refine(tile, lane, center);

        // Rounding x and c to float moves their distance by at most 2^-24 (|x| + |c|), and the sum is off by a share g.
        float* x = WholeRow(tile, lane);
        double distance = Math.Sqrt(Kernels.SquaredDistance(x, WholeCenter(center), columns));
        double error = gamma * distance + 2 * Roundoff * (tile.WholeNorms[lane] + centerNorms[center]);
        double least = double.MaxNative(distance - error, 0);
        return ((float)(least * least - floor), (float)((distance + error) * (distance + error) + floor));
    }

    /// <summary>Fills the tile's Packed, Norms, Terms and Errors, and has its product fetch the next rows.</summary>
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
        tile.WholeLanes = 0;
        tile.Visits = tile.Visits + tile.Count;
        Kernels.Pack(tile, rows.IsSingle, columns, Origin, SingleOrigin, tile.Packed, tile.Lanes);
        Kernels.SumSquares(tile, columns);
        Measure(tile);
        Fetch(tile, tile.NextRows, tile.NextCount);
    }

    public override void Dispose()
    {
        origins.Dispose();
        wholeCenters.Dispose();
        panelBuffer?.Dispose();
        base.Dispose();
    }

    /// <summary>Fills the tile's Norms, Terms and Errors, given the squared lengths in Norms.</summary>
    protected void Measure(Tile tile) => Kernels.Measure(tile, IsSquare ? 1 : 0, rowSquareError, rowNormError, floor);

    /// <summary>Packs one row, untransposed, and returns its squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected float PackRow(int row, float* packed)
    {
        var values = rows[row];
        return Kernels.PackRow(
            values.Values,
            values.IsSingle,
            columns,
            Scale * Problem.Distance.RowFactor(values),
            Origin,
            SingleOrigin,
            packed
        );
    }

    /// <summary>Has rows fetched from memory while the tile's product runs.</summary>
    protected void Fetch(Tile tile, int* wanted, int count)
    {
        for (int r = 0, bytes = (int)rows.RowBytes; prefetches && r < count; r++)
        {
            if (bytes <= 2 * CpuCache.Line)
                CpuCache.Prefetch(rows.Address(wanted[r]), bytes);
            else
                tile.FetchLater(rows.Address(wanted[r]), bytes);
        }
    }

    /// <summary>The refinements for each row since the last call, in units of one centre of the product.</summary>
    protected double TakeRefinementCost() => TakeRefinementsPerRow() * (5 + 3000 / (columns + 100));

    /// <summary>A centre as the kernels see it: shifted, scaled and rounded to float.</summary>
    protected float* WholeCenter(int center) => wholeCenters.Start + (long)center * stride;

    protected override void Load(List<int> changed, bool rescaled)
    {
        if (rescaled)
            LoadFrame();

        // Where centres crowd far from the origin, 16 bits leave so many near ties that floats are cheaper after all.
        bool crowded =
            TakeRefinementCost() > panels.Count
            && panels.Arithmetic == Arithmetic.Pairs
            && Problem.Tuning.Pairs is null;
        if (UsesProduct && (panelBuffer is null || crowded))
        {
            var arithmetic =
                absolute ? Arithmetic.Differences
                : crowded || !AllowsPairs ? Arithmetic.Floats
                : PanelBuffer.Choose(Kernels, Problem.Tuning.Pairs, columns, panels.Count);
            panelBuffer?.Dispose();
            panelBuffer = new PanelBuffer(Kernels, arithmetic, columns, ref panels);
            changed = AllCenters();
        }
        Problem.Workers.For(changed.Count, 8L * changed.Count * columns, (c, _) => LoadCenter(changed[c]));
    }

    private void LoadFrame()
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
        if (UsesProduct)
            panelBuffer!.Set(panels, center, whole, CenterFactor, norm, absolute ? 0 : gamma);
    }

    private float* WholeRow(Tile tile, int lane)
    {
        float* x = tile.Whole + (long)lane * stride;
        if ((tile.WholeLanes & (1u << lane)) == 0)
        {
            tile.WholeNorms[lane] = MathF.Sqrt(PackRow(tile.Rows[lane], x));
            tile.WholeLanes |= 1u << lane;
        }
        return x;
    }
}
