using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// The seam between fast arithmetic and exact results. A filter gives, for a tile of rows, a proven lower bound on
/// every centre's score. It only ever rules centres out; what it leaves open is decided in double precision.
/// </summary>
internal abstract unsafe class Filter : IDisposable
{
    /// <summary>The unit roundoff of a float.</summary>
    protected const double Roundoff = 1.0 / (1 << 24);

    private readonly Tile?[] tiles;
    private readonly int tileColumns;
    private readonly int[] versions;

    protected Filter(Problem problem, CenterDistances centerDistances, int tileColumns)
    {
        Problem = problem;
        CenterDistances = centerDistances;
        this.tileColumns = tileColumns;
        Kernels = problem.Cache.Kernels;
        tiles = new Tile[problem.Workers.Size];
        versions = new int[centerDistances.Centers.Count];
    }

    public Problem Problem { get; }

    public CenterDistances CenterDistances { get; }

    public TileKernels Kernels { get; }

    /// <summary>
    /// The bounds are on score times this power of two, which brings them into float's range. Loading may change it.
    /// </summary>
    public double Unit
    {
        get;
        protected set
        {
            field = value;
            Floor = CenterDistances.Centers.Columns * (1e-27 + 1e-321 * value + Problem.Distance.AbsoluteError * value);
        }
    }

    /// <summary>What underflow, here or in double precision, can add to an error, in the bounds' units.</summary>
    public double Floor { get; private set; }

    /// <summary>
    /// Whether the table is so much looser than <see cref="Refine"/> that a hit should be refined before it is scored.
    /// </summary>
    public virtual bool IsCoarse => false;

    /// <summary>About how many operations a row takes.</summary>
    public virtual long WorkPerRow =>
        (long)Problem.Rows.MeanLength * (CenterDistances.Centers.Count + 8) / 4 + CenterDistances.Centers.Count;

    /// <summary>The filter that suits the rows, the distance and the number of centres.</summary>
    /// <param name="problem">The rows.</param>
    /// <param name="centerDistances">The centres.</param>
    /// <param name="passes">About how many passes over the rows the filter will serve.</param>
    public static Filter For(Problem problem, CenterDistances centerDistances, int passes)
    {
        var form = problem.Distance.FilterForm;
        if (form == FilterForm.None)
            return new DirectFilter(problem, centerDistances);
        if (problem.Rows.IsSparse)
            return SparseFilter.Takes(form)
                ? new SparseFilter(problem, centerDistances)
                : new DirectFilter(problem, centerDistances);
        if (problem.Rows.Columns > DenseFilter.MostColumns)
            return new DirectFilter(problem, centerDistances);
        return new DenseFilter(problem, centerDistances, new ProductChoice(problem, passes));
    }

    /// <summary>A thread's tile.</summary>
    public Tile TileOf(int worker) => tiles[worker] ??= NewTile();

    /// <summary>A tile that the caller owns. Its table has room for a row's coordinates in the projection.</summary>
    public Tile NewTile() =>
        new(Kernels.Lanes, tileColumns, Math.Max(CenterDistances.Centers.Count, Projection.WidthFor(tileColumns)));

    /// <summary>Takes in the centres that have been refreshed since the last call.</summary>
    public abstract void Load();

    /// <summary>For the rows in the tile's Rows and Count, fills Table, Best, BestCenter and Second.</summary>
    public abstract void Bound(Tile tile);

    /// <summary>
    /// An upper bound on a score whose lower bound is still in the table as <see cref="Bound"/> left it.
    /// </summary>
    public virtual float Upper(Tile tile, int lane, int center) => Refine(tile, lane, center).Upper;

    /// <summary>Fills the tile's Upper for each lane's best centre.</summary>
    public virtual void BoundBest(Tile tile)
    {
        for (int lane = 0; lane < tile.Count; lane++)
            tile.Upper[lane] = Upper(tile, lane, tile.BestOf(lane));
    }

    /// <summary>Tight bounds on one score, at the price of one distance.</summary>
    public virtual (float Lower, float Upper) Refine(Tile tile, int lane, int center)
    {
        var row = Problem.Rows[tile.Rows[lane]];
        double unscaled = CenterDistances.Score(row, center);
        double score = unscaled * Unit;
        if (score > float.MaxValue)
            return (float.MaxValue, float.PositiveInfinity);
        double error =
            CenterDistances.ScoreError(CenterDistances.Reach(row), center, unscaled) * Unit * (1 + 2 * Roundoff)
            + 2 * Roundoff * Math.Abs(score)
            + Floor;
        return ((float)(score - error), (float)(score + error));
    }

    /// <summary>Says that the lanes named are about to be refined.</summary>
    public virtual void Prefetch(Tile tile, uint lanes) { }

    public virtual void Dispose()
    {
        foreach (var tile in tiles)
            tile?.Dispose();
    }

    /// <summary>
    /// The relative error of a float sum of this many products, with room for the few roundings around it.
    /// </summary>
    public static double Gamma(int terms) => (terms + 16) * Roundoff * 1.07;

    /// <summary>
    /// The power of two that brings a magnitude to 2^44, where sums of a million squares still fit a float.
    /// </summary>
    protected static double ScaleFor(double magnitude) =>
        magnitude > 0 ? Math.ScaleB(1, Math.Clamp(44 - Math.ILogB(magnitude), -480, 480)) : 1;

    /// <summary>The centres refreshed since the last call.</summary>
    protected List<int> TakeChanged()
    {
        var changed = new List<int>();
        for (int j = 0; j < versions.Length; j++)
        {
            if (versions[j] != CenterDistances.Versions[j])
                changed.Add(j);
            versions[j] = CenterDistances.Versions[j];
        }
        return changed;
    }
}
