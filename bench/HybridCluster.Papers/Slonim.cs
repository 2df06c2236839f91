namespace HybridCluster.Papers;

/// <summary>
/// Slonim, Aharoni and Crammer: batch Lloyd, online Lloyd and Hartigan from the same random partitions.
/// </summary>
internal static class Slonim
{
    private static readonly (string Name, Refinement Refinement)[] Methods =
    [
        ("batch Lloyd", Refinement.Lloyd),
        ("online Lloyd", Refinement.Online),
        ("Hartigan", Refinement.Hartigan),
    ];

    public static void Run(Lab lab)
    {
        Lab.Table(
            "D = SSE / 2n and NMI, on rows of length 1 (means of 20 random partitions)",
            ["Data", "K", .. Methods.Select(method => method.Name)]
        );
        Lab.Row("faces (paper)", "40", "0.0114, 0.741", "", "0.0105, 0.786");
        foreach (
            var (file, scaling) in new[]
            {
                ("faces.npy", Scaling.L2),
                ("k1b.mtx", Scaling.TfIdf),
                ("classic.mtx", Scaling.TfIdf),
                ("re0.mtx", Scaling.TfIdf),
            }
        )
        {
            var (data, classes) = lab.Load(file);
            int k = classes.Distinct().Count();
            Lab.Row([
                Path.GetFileNameWithoutExtension(file),
                $"{k}",
                .. Methods.Select(method =>
                {
                    var fits = lab.Repeat(20, seed => Fit(data, k, method.Refinement, scaling, seed));
                    double nmi = fits.Average(fit => Scores.NormalizedMutualInformation(classes, fit.Labels));
                    return $"{fits.Average(fit => fit.Cost) / (2 * data.Rows):F4}, {nmi:F3}";
                }),
            ]);
        }

        Lab.Table(
            "Two Gaussians with noise columns: mean NMI of 20 sets",
            ["Rows", "Noise columns", .. Methods.Select(method => method.Name)]
        );
        foreach (var (rows, noise) in new[] { (40, 1000), (40, 4000), (100, 2000), (200, 4000) })
        {
            var sets = lab.Repeat(20, seed => Synthetic.NoisyPair(rows, noise, seed: seed));
            Lab.Row([
                $"{rows}",
                $"{noise}",
                .. Methods.Select(method =>
                {
                    var nmi = lab.Repeat(20, seed =>
                    {
                        var fit = Fit(sets[seed].Data, 2, method.Refinement, Scaling.None, seed);
                        return Scores.NormalizedMutualInformation(sets[seed].Labels, fit.Labels);
                    });
                    return $"{nmi.Average():F2}";
                }),
            ]);
        }
    }

    private static KMeansResult Fit(Dataset data, int k, Refinement refinement, Scaling scaling, int seed) =>
        KMeans.Fit(
            data,
            k,
            new()
            {
                Seeding = Seeding.RandomPartition,
                Refinement = refinement,
                Scaling = scaling,
                Seed = seed,
                Threads = 1,
            }
        );
}
