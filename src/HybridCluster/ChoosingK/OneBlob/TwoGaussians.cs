namespace HybridCluster.ChoosingK;

/// <summary>A mixture of two Gaussians of equal variance on a line, fitted by expectation and maximisation.</summary>
internal static class TwoGaussians
{
    private const int Steps = 30;
    private const int LeastValues = 30;

    // The lead in log likelihood that is needed beyond Schwarz's penalty: odds of 20 to 1.
    private const double Lead = 3;

    /// <summary>
    /// Whether the mixture explains values of mean 0 and variance 1 clearly better than one Gaussian does, and than a
    /// uniform density does.
    /// </summary>
    /// <param name="values">The values.</param>
    /// <param name="blur">The share of their variance that is noise, which rounds off a uniform density's ends.</param>
    public static bool Explain(double[] values, double blur)
    {
        int n = values.Length;
        if (n < LeastValues)
            return false;
        double gaussian = -n * Math.Log(2 * Math.PI * Math.E) / 2;
        double uniform = -n * Math.Log((values.Max() - values.Min()) * (n + 1) / (n - 1));
        double blurred = BlurredUniform(values, Math.Clamp(blur, 0.01, 0.5));

        // The mixture has two more parameters, at log(n) / 2 each.
        return LogLikelihood(values) - Math.Log(n) > Math.Max(gaussian, Math.Max(uniform, blurred)) + Lead;
    }

    // The log likelihood of a uniform value in [-h, h] plus logistic noise of scale s, of variance 1 together.
    private static double BlurredUniform(double[] values, double blur)
    {
        double h = Math.Sqrt(3 * (1 - blur));
        double s = Math.Sqrt(3 * blur) / Math.PI;
        double Beyond(double x) => 1 / (1 + Math.Exp(x / s));
        return values.Sum(x => Math.Log((Beyond(Math.Abs(x) - h) - Beyond(Math.Abs(x) + h)) / (2 * h)));
    }

    private static double LogLikelihood(double[] values)
    {
        int n = values.Length;
        double lowShare = 0.5;
        double lowMean = -0.8;
        double logLikelihood = 0;
        for (int step = 0; step < Steps; step++)
        {
            // The mixture's mean is 0 and its variance 1, which fixes the other parameters.
            double highMean = -lowMean * lowShare / (1 - lowShare);
            double variance = Math.Max(1 + lowMean * highMean, 1e-6);
            double lowMass = 0;
            double lowSum = 0;
            logLikelihood = -n * Math.Log(2 * Math.PI * variance) / 2;
            foreach (double x in values)
            {
                double low = lowShare * Math.Exp(-(x - lowMean) * (x - lowMean) / (2 * variance));
                double high = (1 - lowShare) * Math.Exp(-(x - highMean) * (x - highMean) / (2 * variance));
                double density = low + high + 1e-300;
                logLikelihood += Math.Log(density);
                lowMass += low / density;
                lowSum += x * low / density;
            }
            lowShare = lowMass / n;
            lowMean = lowSum / lowMass;
        }
        return logLikelihood;
    }
}
