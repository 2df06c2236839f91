using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// Mirkin's anomalous patterns. One starts at the remaining point farthest from the mean of all, takes the points that
/// are nearer to it than to that mean, and moves to their mean until it settles. They are removed, and the next one
/// starts.
/// </summary>
internal static class AnomalousPatterns
{
    private const int MostIterations = 1000;

    /// <summary>
    /// The heaviest patterns, heaviest first, of which there may be fewer than asked for. Rows in none of them are
    /// labelled -1.
    /// </summary>
    public static (int[] Labels, int Count) Largest(CenteredPoints points, int wanted)
    {
        int[] patterns = new int[points.Rows.Count];
        Array.Fill(patterns, -1);
        var kept = new List<int>();
        var masses = new List<double>();
        using var sums = new GroupSums(points.Problem, 1);
        double[] direction = new double[points.Columns];
        double remaining = points.Mass;

        // It ends early when all that remains could not displace a pattern that is kept.
        long left = points.Count;
        while (left > 0 && (kept.Count < wanted || remaining > masses[kept[^1]]))
        {
            int pattern = masses.Count;
            bool settled =
                points.Farthest(sums.Means[0], patterns) && Settle(points, sums, patterns, pattern, direction);

            if (settled)
            {
                masses.Add(sums.Masses[0]);
                left -= sums.Counts[0];
            }
            else
            {
                // Points on the mean are nearer to nothing else: they are the last pattern.
                patterns.AsSpan().Replace(-1, pattern);
                masses.Add(remaining);
                left = 0;
            }
            remaining -= masses[pattern];

            int place = kept.Count;
            while (place > 0 && masses[kept[place - 1]] < masses[pattern])
                place--;
            kept.Insert(place, pattern);
            if (kept.Count > wanted)
                kept.RemoveAt(wanted);
        }

        int[] places = new int[masses.Count + 1];
        for (int place = 0; place < kept.Count; place++)
            places[kept[place] + 1] = place + 1;
        foreach (ref int pattern in patterns.AsSpan())
            pattern = places[pattern + 1] - 1;
        return (patterns, kept.Count);
    }

    private static bool Settle(CenteredPoints points, GroupSums sums, int[] patterns, int pattern, double[] direction)
    {
        sums.Clear();
        long[] moved = new long[sums.Parts.Count];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            // With v = centre - mean, a point is nearer to the centre if (x - mean) . v > |v|^2 / 2,
            // which needs |x - mean| > |v| / 2.
            sums.Means[0].CopyTo(direction);
            DenseKernels.AddScaled(points.Mean, -1, direction);
            double square = DenseKernels.Dot(direction, direction);
            double threshold = DenseKernels.Dot(points.Mean, direction) + square * (0.5 + 1e-10);
            points.Problem.Workers.For(moved.Length, sums.Parts.Work, (part, _) =>
            {
                long count = 0;
                for (int i = sums.Parts.Start(part), end = sums.Parts.End(part); i < end; i++)
                {
                    CenteredPoints.Poll(points.Problem, i);
                    if ((uint)patterns[i] < (uint)pattern)
                        continue;
                    bool inside = points.Squares[i] > square / 4 && points.Project(i, direction) > threshold;
                    if (inside == (patterns[i] == pattern))
                        continue;
                    patterns[i] = inside ? pattern : -1;
                    sums.Add(part, i, 0, inside ? 1 : -1);
                    count++;
                }
                moved[part] = count;
            });
            if (points.Problem.Ranks.Sum(moved.AsSpan().ContainsAnyExcept(0) ? 1 : 0) == 0)
                return iteration > 0;
            if (!sums.Merge())
                return false;
        }
        return true;
    }
}
