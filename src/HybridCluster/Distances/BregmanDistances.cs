using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// Scores term + slope . (x - origin). A slope may be infinite where no row is negative; a zero there adds nothing.
/// </summary>
internal sealed class BregmanDistances(Centers centers, Bregman divergence) : CenterDistances(centers)
{
    private readonly double[] originProducts = new double[centers.Count];
    private readonly double[] steepest = new double[centers.Count];

    public Centers Slopes { get; } = new(centers.Count, centers.Columns);

    public double[] Terms { get; } = new double[centers.Count];

    public double[]? Origin { get; } = divergence.Origin;

    public override bool ScoreIsDistance => false;

    /// <summary>The largest finite magnitude in a centre's slope.</summary>
    public double Steepest(int center) => steepest[center];

    /// <summary>The term for rows that are measured from zero, as sparse rows must be.</summary>
    public double TermFromZero(int center) => Terms[center] - originProducts[center];

    public override double Score(in Row row, int center)
    {
        var slope = Slopes[center];
        double sum = 0;
        if (Origin is not null && !row.IsSparse)
        {
            for (int column = 0; column < slope.Length; column++)
                sum += (row.Value(column) - Origin[column]) * slope[column];
            return Terms[center] + sum;
        }
        sum = row.Dot(slope);
        if (double.IsNaN(sum))
        {
            sum = 0;
            for (int e = 0; e < row.Length; e++)
                sum += row.Value(e) == 0 ? 0 : row.Value(e) * slope[row.Column(e)];
        }
        return TermFromZero(center) + sum;
    }

    public override double Distance(in Row row, int center) =>
        Math.Max(0, divergence.Divergence(row, Centers[center], Terms[center]));

    // The linear form cancels for a row that is much nearer to two centres than to the origin.
    public override double Reference(in Row row, int center)
    {
        double distance = Distance(row, center);
        return distance < double.PositiveInfinity ? distance : BeyondInfinity(row, center);
    }

    public override double Reach(in Row row)
    {
        double reach = 0;
        for (int e = 0; e < row.Length; e++)
            reach += Math.Abs(row.Value(e) - (Origin is null || row.IsSparse ? 0 : Origin[e]));
        if (row.IsSparse && Origin is not null)
        {
            foreach (double value in Origin)
                reach += Math.Abs(value);
        }
        return reach;
    }

    public override double ScoreError(double reach, int center, double score) =>
        Rounding * (Math.Abs(Terms[center]) + reach * steepest[center]);

    protected override void Renew(int center)
    {
        Terms[center] = divergence.Linearize(Centers[center], Slopes[center]);
        double largest = 0;
        foreach (double slope in Slopes[center])
        {
            if (double.IsFinite(slope) && Math.Abs(slope) > largest)
                largest = Math.Abs(slope);
        }
        steepest[center] = largest;
        if (Origin is not null)
            originProducts[center] = DenseKernels.Dot(Origin, Slopes[center]);
    }

    // A new document usually has a word that each centre lacks. Such centres rank after all finite ones, and among
    // themselves as they would if their zeros were tiny: by how much of the row falls on them, and then by the rest.
    private double BeyondInfinity(in Row row, int center)
    {
        const double AboveAllFinite = 1e200;
        const double SlopeOfZero = 1e6;
        double score = Terms[center];
        double mass = 0;
        for (int e = 0; e < row.Length; e++)
        {
            score += row.Value(e) * Math.Min(Slopes[center][row.Column(e)], SlopeOfZero);
            mass += row.Value(e);
        }

        // No slope is below -400, so the bracket is positive.
        return AboveAllFinite * (score / mass + 1000);
    }
}
