using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>
/// Asks whether points with no valley between them are more than one blob. A Gaussian, a uniform box or ellipsoid, and
/// independent columns of any shape are each one blob. Every point counts as one observation, whatever its weight.
/// </summary>
internal sealed class BlobTests
{
    // More points would only show departures that are too slight to matter.
    private const int MostPoints = 1000;

    // Standard errors. One blob passes each about once in 100 times or less.
    private const double SkewnessThreshold = 2.2;
    private const double GapThreshold = 3.5;

    // Less is asked of a second opinion, on points that other evidence already speaks for.
    private const double SecondOpinionThreshold = 2;

    private readonly Subsample subsample;
    private readonly Centers points;
    private readonly Centers spread;
    private readonly PrincipalScores spreadScores;
    private readonly Rng rng;

    public BlobTests(Subsample subsample, ReadOnlySpan<int> members, Rng rng)
    {
        this.subsample = subsample;
        this.rng = rng;
        int[] drawn = [.. members];
        rng.Shuffle<int>(drawn);
        drawn = drawn[..Math.Min(drawn.Length, MostPoints)];
        points = subsample.Set.Points.Select(drawn);
        spread = subsample.Spread(drawn);
        spreadScores = new PrincipalScores(spread, Cancellation);
    }

    // A circle or a sphere is hollow, and so is tighter than a solid blob without having groups.
    private bool IsSolid => subsample.SphereCenter is null;

    private CancellationToken Cancellation => subsample.Set.Problem.Workers.Cancellation;

    /// <summary>Whether the points are skewed, as groups of unequal size or shape make them.</summary>
    public bool AreSkewed() =>
        Skewness.Significance(new PrincipalScores(WithoutCurvature(), Cancellation)) >= SkewnessThreshold;

    /// <summary>
    /// Whether clusters fit the points better than with each column shuffled. If not, their skew or tightness is that
    /// of single columns. It takes 2k clusters, since k may all lie along one column.
    /// </summary>
    public bool HaveDependentColumns(int k) => Gap(points, 2 * k, Shuffled) >= SecondOpinionThreshold;

    /// <summary>
    /// Whether k clusters fit the points better than they fit a uniform box with the same variances along its axes.
    /// They fit a box better than a Gaussian or an ellipsoid, so the box stands for all three.
    /// </summary>
    public bool AreTighterThanBox(int k) => IsSolid && Gap(spread, k, () => Matching(rng.NextDouble)) >= GapThreshold;

    /// <summary>
    /// Whether k clusters fit the points better than they fit a Gaussian with the same covariance, as in Liu, Hayes,
    /// Nobel and Marron's SigClust. A box passes this too, so it is only a second opinion.
    /// </summary>
    public bool AreTighterThanGaussian(int k) =>
        IsSolid && Gap(spread, k, () => Matching(rng.NextGaussian)) >= SecondOpinionThreshold;

    /// <summary>Whether the points lie along their principal direction as two Gaussians do.</summary>
    public bool AreTwoGaussians() =>
        spreadScores.Count > 0 && TwoGaussians.Explain(spreadScores[0], spreadScores.Blur());

    private double Gap(Centers observed, int k, Func<Centers> drawNull) =>
        GapStatistic.Significance(observed, drawNull, k, subsample.Set.Problem, rng);

    // A cap of a sphere is skewed towards the sphere's centre. It is laid flat by leaving that direction out.
    private Centers WithoutCurvature()
    {
        if (subsample.SphereCenter is not { } center)
            return points;
        double[] inward = [.. center];
        for (int i = 0; i < points.Count; i++)
            DenseKernels.AddScaled(points[i], -1.0 / points.Count, inward);
        double square = DenseKernels.Dot(inward, inward);
        var flat = points.Clone();
        for (int i = 0; i < flat.Count && square > 0; i++)
            DenseKernels.AddScaled(inward, -DenseKernels.Dot(flat[i], inward) / square, flat[i]);
        return flat;
    }

    private Centers Shuffled()
    {
        var shuffled = new Centers(points.Count, points.Columns);
        int[] order = [.. Enumerable.Range(0, points.Count)];
        for (int c = 0; c < points.Columns; c++)
        {
            rng.Shuffle<int>(order);
            for (int i = 0; i < order.Length; i++)
                shuffled[i][c] = points[order[i]][c];
        }
        return shuffled;
    }

    // Columns of independent draws, made exactly uncorrelated and given the points' principal variances.
    private Centers Matching(Func<double> draw)
    {
        var axes = new OrthonormalBasis();
        axes.Add([.. Enumerable.Repeat(1.0, spread.Count)]);
        var blob = new Centers(spread.Count, spread.Columns);
        for (int c = 0; c < spreadScores.Count; c++)
        {
            double[] column = new double[spread.Count];
            foreach (ref double value in column.AsSpan())
                value = draw();
            axes.Add(column);
            double length = Math.Sqrt(spreadScores.Variances[c] * spread.Count);
            for (int i = 0; i < column.Length; i++)
                blob[i][c] = length * column[i];
        }
        return blob;
    }
}
