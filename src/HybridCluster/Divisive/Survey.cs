namespace HybridCluster;

/// <summary>What the densities along one or more directions say about a cloud.</summary>
/// <param name="Cut">The plane through the deepest minimum; null if there is none.</param>
/// <param name="Depth">The density there.</param>
/// <param name="Share">The share of the directions that have a minimum.</param>
/// <param name="Ratio">Their mean log-likelihood ratio, if the stopping rule needs it.</param>
internal sealed record Survey(Plane? Cut, double Depth, double Share, double Ratio)
{
    private const int MostDefaultDirections = 1000;

    public static Survey Along(Cloud cloud, double[] direction, int minSize, bool withRatio)
    {
        var line = Line.Along(cloud, direction);
        double ratio = withRatio ? LikelihoodRatio.Of(line) : 0;
        return DensityMinimum.Deepest(line, minSize, cloud.Problem.Team.Cancellation) is { } valley
            ? new(new(direction, valley.Threshold), valley.Density, 1, ratio)
            : new(null, double.PositiveInfinity, 0, ratio);
    }

    public static Survey AtRandom(Cloud cloud, DivisiveOptions options, Rng rng)
    {
        // Directions are drawn again rather than kept, so that a thread holds one at a time.
        var surveys = new Survey[options.Directions ?? Math.Min(cloud.Columns, MostDefaultDirections)];
        var alone = cloud.Alone();
        long work = surveys.Length * (cloud.Rows.Count * (2L * cloud.Rows.MeanLength + 400) + 64L * cloud.Columns);
        cloud.Problem.Team.For(surveys.Length, work, (t, _) =>
        {
            var survey = Along(
                alone,
                Direction(cloud, rng.Fork(t)),
                options.MinSize,
                options.Stop == SplitStop.RandomLikelihoodRatio
            );
            surveys[t] = survey with { Cut = survey.Cut is null ? null : survey.Cut with { Normal = [] } };
        });

        int deepest = 0;
        double multimodal = 0;
        double ratio = 0;
        for (int t = 0; t < surveys.Length; t++)
        {
            deepest = surveys[t].Depth < surveys[deepest].Depth ? t : deepest;
            multimodal = multimodal + surveys[t].Share;
            ratio = ratio + surveys[t].Ratio;
        }
        var cut = surveys[deepest].Cut is { } plane
            ? plane with
            {
                Normal = Direction(cloud, rng.Fork(deepest)),
            }
            : null;
        return new(cut, surveys[deepest].Depth, multimodal / surveys.Length, ratio / surveys.Length);
    }

    private static double[] Direction(Cloud cloud, Rng rng)
    {
        double[] direction = new double[cloud.Columns];
        foreach (ref double value in direction.AsSpan())
            value = rng.NextGaussian();
        VectorKernels.Normalize(direction);
        return direction;
    }
}
