namespace HybridCluster.ChoosingK;

/// <summary>
/// Tests whether points are symmetric about their mean, by their third moments along the leading principal directions.
/// This is Mardia's skewness, with each moment's error taken from the points and not from a Gaussian, so that flat or
/// heavy tails alone do not count.
/// </summary>
internal static class Skewness
{
    // More directions add more moments of noise than of evidence.
    private const int MostDirections = 4;
    private const int PointsPerDirection = 12;

    /// <summary>How far the points are from symmetric, in standard errors.</summary>
    public static double Significance(PrincipalScores scores)
    {
        int directions = Math.Min(scores.Count, Math.Min(MostDirections, scores.Points / PointsPerDirection));
        double[][] z = [.. Enumerable.Range(0, directions).Select(direction => scores[direction])];
        var moments = new OrthonormalBasis();
        for (int a = 0; a < directions; a++)
        {
            for (int b = a; b < directions; b++)
            {
                for (int c = b; c < directions; c++)
                    moments.Add(Hermite(z, a, b, c));
            }
        }
        int freedom = moments.Vectors.Count;
        if (freedom == 0)
            return 0;

        // Under symmetry each term is as likely negative as positive, so a unit vector's sum is about standard normal.
        double chiSquare = moments.Vectors.Sum(terms => terms.Sum() * terms.Sum());

        // Wilson and Hilferty: the cube root of a chi-square over its degrees of freedom is about normal.
        double variance = 2.0 / (9 * freedom);
        return (Math.Cbrt(chiSquare / freedom) - (1 - variance)) / Math.Sqrt(variance);
    }

    // Each point's term of a third moment, as a Hermite polynomial such as z^3 - 3z. The linear part sums to 0, and
    // takes from the terms the scatter that was lost when the mean was subtracted.
    private static double[] Hermite(double[][] z, int a, int b, int c)
    {
        double[] terms = new double[z[a].Length];
        for (int i = 0; i < terms.Length; i++)
        {
            double linear = (a == b ? z[c][i] : 0) + (a == c ? z[b][i] : 0) + (b == c ? z[a][i] : 0);
            terms[i] = z[a][i] * z[b][i] * z[c][i] - linear;
        }
        return terms;
    }
}
