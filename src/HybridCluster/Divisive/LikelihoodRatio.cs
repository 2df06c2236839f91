namespace HybridCluster.Divisive;

/// <summary>Kovaleva and Mirkin's 2LR: how much better two Gaussians fit the points of a line than one.</summary>
internal static class LikelihoodRatio
{
    // A side of one point has no variance, and would be infinitely likely.
    private const double LeastVariance = 1e-6;

    /// <summary>
    /// Twice the sum of the log of the ratio of the densities. The two Gaussians are those of the sides of the best
    /// 2-means split.
    /// </summary>
    public static double Of(SortedProjection line)
    {
        ReadOnlySpan<double> x = line.Positions;
        ReadOnlySpan<double> w = line.Weights;
        if (x.Length < 2 || !(line.Deviation > 1e-300))
            return double.NegativeInfinity;

        // In standard units, a first side of share p and sum s lowers the variance by s^2 / (p (1 - p)).
        int cut = 1;
        double share = 0;
        double sum = 0;
        double best = 0;
        for (int i = 0; i + 1 < x.Length; i++)
        {
            share += w[i] / line.Mass;
            sum += w[i] / line.Mass * Standard(line, i);
            double gain = share < 1 ? sum * sum / (share * (1 - share)) : 0;
            if (gain > best * (1 + 1e-12))
            {
                cut = i + 1;
                best = gain;
            }
        }
        Gaussian first = Fit(line, 0, cut);
        Gaussian second = Fit(line, cut, x.Length);
        double ratio = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double z = Standard(line, i);
            double a = first.LogDensity(z);
            double b = second.LogDensity(z);
            ratio += w[i] * (Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b))) + z * z / 2);
        }
        return 2 * ratio;
    }

    private static double Standard(SortedProjection line, int i) => (line.Positions[i] - line.Mean) / line.Deviation;

    private static Gaussian Fit(SortedProjection line, int start, int end)
    {
        double mass = 0;
        double sum = 0;
        double squares = 0;
        for (int i = start; i < end; i++)
        {
            double z = Standard(line, i);
            double weight = line.Weights[i];
            mass += weight;
            sum += weight * z;
            squares += weight * z * z;
        }
        double mean = sum / mass;
        double variance = Math.Max(squares / mass - mean * mean, LeastVariance);
        return new(mean, variance, Math.Log(mass / line.Mass) - Math.Log(variance) / 2);
    }

    // A share of a mixture, less the constant that all Gaussians have.
    private readonly record struct Gaussian(double Mean, double Variance, double LogHeight)
    {
        public double LogDensity(double z) => LogHeight - (z - Mean) * (z - Mean) / (2 * Variance);
    }
}
