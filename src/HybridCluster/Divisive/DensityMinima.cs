using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>What the densities along one or more directions say about a leaf.</summary>
/// <param name="Cut">The plane through the deepest minimum; null if there is none.</param>
/// <param name="Depth">The density there.</param>
/// <param name="Share">The share of the directions that have a minimum.</param>
/// <param name="Ratio">Their mean log-likelihood ratio, if the stopping rule needs it.</param>
internal sealed record DensityMinima(Plane? Cut, double Depth, double Share, double Ratio)
{
    private const int MostDefaultDirections = 1000;

    public static DensityMinima Along(CenteredPoints points, double[] direction, int minSize, bool withRatio)
    {
        var line = SortedProjection.Along(points, direction);
        double ratio = withRatio ? LikelihoodRatio.Of(line) : 0;
        return DensityMinimum.Deepest(line, minSize, points.Problem.Workers.Cancellation) is { } valley
            ? new(new(direction, valley.Threshold), valley.Density, 1, ratio)
            : new(null, double.PositiveInfinity, 0, ratio);
    }

    public static DensityMinima AtRandom(CenteredPoints points, TreeSettings settings, Rng rng)
    {
        // Directions are drawn again rather than kept, so that a thread holds one at a time.
        var found = new DensityMinima[settings.Directions ?? Math.Min(points.Columns, MostDefaultDirections)];
        var alone = points.Alone();
        long work = found.Length * (points.Rows.Count * (2L * points.Rows.MeanLength + 400) + 64L * points.Columns);
        points.Problem.Workers.For(found.Length, work, (t, _) =>
        {
            var minima = Along(
                alone,
                Direction(points, rng.Fork(t)),
                settings.MinSize,
                settings.Stop == SplitStop.RandomLikelihoodRatio
            );
            found[t] = minima with { Cut = minima.Cut is null ? null : minima.Cut with { Normal = [] } };
        });

        int deepest = 0;
        double multimodal = 0;
        double ratio = 0;
        for (int t = 0; t < found.Length; t++)
        {
            deepest = found[t].Depth < found[deepest].Depth ? t : deepest;
            multimodal += found[t].Share;
            ratio += found[t].Ratio;
        }
        var cut = found[deepest].Cut;
        if (cut is not null)
            cut = cut with { Normal = Direction(points, rng.Fork(deepest)) };
        return new(cut, found[deepest].Depth, multimodal / found.Length, ratio / found.Length);
    }

    private static double[] Direction(CenteredPoints points, Rng rng)
    {
        double[] direction = new double[points.Columns];
        foreach (ref double value in direction.AsSpan())
            value = rng.NextGaussian();
        VectorKernels.Normalize(direction);
        return direction;
    }
}
