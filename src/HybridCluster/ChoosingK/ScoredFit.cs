using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.ChoosingK;

/// <summary>A partition of the subsample, with two measures of how well it describes the points.</summary>
internal sealed class ScoredFit
{
    // A term of the likelihood that is smaller than e^-this of the largest is left out.
    private const double Negligible = 30;

    private readonly PointSet set;
    private readonly Partition fit;
    private readonly double[] masses;
    private readonly int[] sizes;
    private readonly double total;

    public ScoredFit(PointSet set, Partition fit)
    {
        this.set = set;
        this.fit = fit;
        masses = new double[K];
        sizes = new int[K];
        for (int i = 0; i < Labels.Length; i++)
        {
            masses[Labels[i]] += set.Weights[i];
            sizes[Labels[i]]++;
        }
        total = Compensated.Sum(masses);

        // The variance of a column within a cluster. It is never 0, so that its logarithm is finite.
        int columns = set.Points.Columns;
        double variance = Math.Max(fit.Cost / (total * columns), 1e-100);
        var (silhouette, logDensity) = Means(variance);

        // The silhouette is high for a few rows cut off from all the rest, which says little. So it is marked down by
        // the share of pairs of points that the partition keeps together: by 16% for two halves, by 44% for 95 to 5.
        double parted = Math.Max(0, 1 - DenseKernels.Dot(masses, masses) / (total * total));
        Score = silhouette * Math.Sqrt(Math.Sqrt(parted));

        // With unequal weights the points are worth sum(w)^2 / sum(w^2) observations (Kish).
        double observations = total * total / DenseKernels.Dot(set.Weights, set.Weights);
        double parameters = K * (columns + 1.0);
        Likelihood =
            observations * (logDensity - columns * Math.Log(variance) / 2) - parameters * Math.Log(observations) / 2;
    }

    public int K => fit.Centers.Count;

    public int[] Labels => fit.Labels;

    /// <summary>The mean silhouette by distances to centres, marked down if it parts few pairs of points.</summary>
    public double Score { get; }

    /// <summary>
    /// The log likelihood of a mixture of equal round Gaussians at the centres, less Schwarz's penalty (the BIC).
    /// </summary>
    public double Likelihood { get; }

    // The weighted means of the points' silhouettes and log densities.
    private (double Silhouette, double LogDensity) Means(double variance)
    {
        double[] silhouettes = new double[Labels.Length];
        double[] logDensities = new double[Labels.Length];
        set.Problem.Workers.For(Blocks.Of(Labels.Length, fit.Centers.Values.Length), (start, end) =>
        {
            double[] squares = new double[K];
            for (int i = start; i < end; i++)
            {
                for (int j = 0; j < K; j++)
                    squares[j] = DenseKernels.SquaredDistance(set.Points[i], fit.Centers[j]);
                silhouettes[i] = Silhouette(i, squares);
                logDensities[i] = LogDensity(squares, variance);
            }
        });
        return (
            DenseKernels.Dot(silhouettes, set.Weights) / total,
            DenseKernels.Dot(logDensities, set.Weights) / total
        );
    }

    // (b - a) / max(a, b), where b is the distance to the nearest other centre, and a to the mean of the rest of the
    // point's own cluster: m / (m - w) times that to its centre. A point alone has 0.
    private double Silhouette(int point, double[] squares)
    {
        int own = Labels[point];
        double rest = masses[own] - set.Weights[point];
        if (K == 1 || sizes[own] == 1 || rest <= 0)
            return 0;
        double other = double.PositiveInfinity;
        for (int j = 0; j < K; j++)
        {
            if (j != own && squares[j] < other)
                other = squares[j];
        }
        double a = Math.Sqrt(squares[own]) * masses[own] / rest;
        double b = Math.Sqrt(other);
        return a == b ? 0 : (b - a) / Math.Max(a, b);
    }

    // log sum(share[j] exp(-squares[j] / (2 variance))), with the nearest centre's exponent taken out of the sum.
    private double LogDensity(double[] squares, double variance)
    {
        double least = squares.Min();
        double sum = 0;
        for (int j = 0; j < K; j++)
        {
            double excess = (squares[j] - least) / (2 * variance);
            if (excess < Negligible)
                sum += masses[j] * Math.Exp(-excess);
        }
        return Math.Log(sum / total) - least / (2 * variance);
    }
}
