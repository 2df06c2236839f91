using System.Diagnostics;
using System.Runtime.CompilerServices;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Filters by the form score = rowTerm(x) + term(c) + x . v(c). For a squared distance v = -2c and the terms are
/// |x|^2 and |c|^2; for a Bregman divergence v is the slope. This class keeps the scales and each centre's terms.
/// </summary>
internal abstract unsafe class ProductFilter : Filter
{
    protected Panels panels;

    private readonly AlignedBuffer perCenter;
    private double magnitude;
    private double slopeMagnitude;
    private double termMagnitude;

    protected ProductFilter(Problem problem, CenterDistances centerDistances, int tileColumns)
        : base(problem, centerDistances, tileColumns)
    {
        int count = centerDistances.Centers.Count;
        Form = problem.Distance.FilterForm;
        Linear = Form == FilterForm.Linear ? (BregmanDistances)centerDistances : null;
        magnitude = problem.Cache.Magnitude;
        perCenter = new AlignedBuffer(5L * count);
        panels = new Panels
        {
            Count = count,
            Terms = perCenter.Start,
            Slacks = perCenter.Start + count,
            Scales = perCenter.Start + 2L * count,
            ResidualSlacks = perCenter.Start + 4L * count,
        };
        TermErrors = perCenter.Start + 3L * count;
    }

    public ref Panels Panels => ref panels;

    protected FilterForm Form { get; }

    /// <summary>The slopes and terms, if the form is linear.</summary>
    protected BregmanDistances? Linear { get; }

    /// <summary>What rows, and centres of a distance that is no divergence, are multiplied by.</summary>
    public double Scale { get; private set; }

    /// <summary>What slopes are multiplied by.</summary>
    protected double SlopeScale { get; private set; }

    /// <summary>
    /// What stands in for an infinite slope. Rows are not negative there, so any finite value gives a lower bound.
    /// </summary>
    protected double SlopeCap => 2 * slopeMagnitude;

    /// <summary>
    /// [centre] The centre's own part of the rounding error; infinite if its bounds are lower bounds only.
    /// </summary>
    protected float* TermErrors { get; }

    public override void Load()
    {
        var changed = TakeChanged();
        bool rescaled = Rescale(changed);
        Load(rescaled ? AllCenters() : changed, rescaled);
    }

    public override float Upper(Tile tile, int lane, int center) =>
        TermErrors[center] < float.PositiveInfinity
            ? tile.Bound(center, lane) + 2 * Error(tile, lane, center)
            : base.Upper(tile, lane, center);

    public override void Dispose()
    {
        perCenter.Dispose();
        base.Dispose();
    }

    protected abstract void Load(List<int> changed, bool rescaled);

    /// <summary>What the table's entry is below the computed score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected float Error(Tile tile, int lane, int center)
    {
        float error = tile.Errors[lane] + TermErrors[center] - tile.Norms[lane] * panels.Slacks[center];
        return panels.Arithmetic == Arithmetic.Bytes
            ? error - tile.Residuals[lane] * panels.ResidualSlacks[center]
            : error;
    }

    protected List<int> AllCenters()
    {
        var all = new List<int>(panels.Count);
        for (int j = 0; j < panels.Count; j++)
            all.Add(j);
        return all;
    }

    /// <summary>Sets a centre's term to its value less its error.</summary>
    protected void SetTerm(int center, double term, double error, bool lowerOnly = false)
    {
        // A centre that is absurdly far from the rows has a term beyond a float's range.
        panels.Terms[center] = (float)Math.Min(term - error, 1e38);
        TermErrors[center] = lowerOnly || term > 1e38 ? float.PositiveInfinity : (float)error;
    }

    // The scales only ever shrink, so that centres that wander do not make everything reload.
    private bool Rescale(List<int> changed)
    {
        double[] largest = new double[changed.Count];
        Problem.Workers.For(changed.Count, (long)changed.Count * CenterDistances.Centers.Columns, (c, _) =>
            largest[c] = Linear is null
                ? DenseKernels.LargestMagnitude(CenterDistances.Centers[changed[c]])
                : Linear.Steepest(changed[c])
        );
        if (Linear is null)
        {
            magnitude = Math.Max(magnitude, DenseKernels.LargestMagnitude(largest));
        }
        else
        {
            magnitude = Math.Max(magnitude, DenseKernels.LargestMagnitude(Linear.Origin));
            slopeMagnitude = Math.Max(slopeMagnitude, DenseKernels.LargestMagnitude(largest));
            foreach (int j in changed)
                termMagnitude = Math.Max(
                    termMagnitude,
                    Math.Max(Math.Abs(Linear.Terms[j]), Math.Abs(Linear.TermFromZero(j)))
                );
        }

        double scale = ScaleFor(magnitude);
        double slopeScale = Linear is null
            ? scale
            : ScaleFor(Math.Max(slopeMagnitude, Math.ScaleB(termMagnitude, -50) * scale));
        if (scale == Scale && slopeScale == SlopeScale)
            return false;
        Scale = scale;
        SlopeScale = slopeScale;
        Unit = Form switch
        {
            FilterForm.SquaredDifferences => scale * scale / Problem.Distance.SquareMultiple,
            FilterForm.AbsoluteDifferences => scale,
            FilterForm.Linear => scale * slopeScale,
            _ => throw new UnreachableException($"No product bounds the form {Form}."),
        };
        return true;
    }
}
