namespace HybridCluster;

/// <summary>The centres of the clusters that density valleys part, and the evidence for them.</summary>
internal sealed record FoundClusters(Centers Centers, ClusterEvidence Evidence)
{
    public static FoundClusters In(Problem problem, Rng rng)
    {
        const double Threshold = 3.5;
        var sample = RandomRows.Sample(problem, 10000, rng);
        int count = sample.Rows.Count, pieces = Math.Clamp(count / 10, 1, 2 * (int)Math.Sqrt(count));
        var partition = Lloyd.From(sample, KMeansPlusPlus.Seed(sample, pieces, rng), new(10));
        for (double dismissed = 0; ;)
        {
            var (centers, weakest, gone) = (partition.Centers, new Valley(double.MaxValue, 0), -1);
            for (int a = 0; a < centers.Count; a++)
            {
                int b = -1;
                for (int j = 0; j < centers.Count; j++)
                    b = j != a && (b < 0 || DenseKernels.SquaredDistance(centers[a], centers[j]) < DenseKernels.SquaredDistance(centers[a], centers[b])) ? j : b;
                if (b >= 0 && weakest.Significance > 0 && Between(sample, partition, a, b) is var valley && valley.Significance < weakest.Significance)
                    (weakest, gone) = (valley, a);
            }
            if (gone < 0 || weakest.Significance >= Threshold)
                return new(centers, new() { Significance = gone < 0 ? 0 : weakest.Significance, Depth = weakest.Depth, Threshold = Threshold, Dismissed = dismissed, Pieces = pieces, RowsExamined = count });
            dismissed = weakest.Significance;
            partition = Lloyd.From(sample, centers.Select([.. Enumerable.Range(0, centers.Count).Where(j => j != gone)]), new(3));
        }
    }

    private static Valley Between(Problem sample, Partition partition, int a, int b)
    {
        double[] line = partition.Centers[b].ToArray();
        DenseKernels.AddScaled(partition.Centers[a], -1, line);
        double origin = DenseKernels.Dot(partition.Centers[a], line), length = DenseKernels.Dot(line, line);
        var profile = new Profile();
        for (int i = 0; i < sample.Rows.Count; i++)
        {
            if (partition.Labels[i] == a || partition.Labels[i] == b)
                profile.Add((sample.Rows[i].Dot(line) * sample.Geometry.RowFactor(sample.Rows[i]) - origin) / length, sample.Rows.Weight(i));
        }
        return profile.Deepest();
    }
}
