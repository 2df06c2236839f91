using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Evaluation;

/// <summary>
/// The scores that follow from the clusters' centres. Labels run from -1 to k - 1; a score that is not defined is NaN.
/// </summary>
internal static class CenterScores
{
    public static double[] ClusterCosts(Problem problem, int[] labels, int k)
    {
        using var clustering = Clustering.FromLabels(problem, labels, k);
        return clustering.ClusterCosts();
    }

    /// <summary>The problem's distance must be the cosine.</summary>
    public static double Cohesion(Problem problem, int[] labels, int k)
    {
        using var clustering = Clustering.FromLabels(problem, labels, k);
        return Compensated.Sum(
            problem.SumByCluster(labels, k, i => 1 - clustering.CenterDistances.Distance(problem.Rows[i], labels[i]))
        );
    }

    /// <summary>The problem's distance must be the Euclidean one.</summary>
    public static double CalinskiHarabasz(Problem problem, int[] labels, int k)
    {
        using var clustering = Clustering.FromLabels(problem, labels, k);
        var sums = (ClusterSums)clustering.Rule;
        int[] filled = Filled(clustering);
        if (filled.Length < 2)
            return double.NaN;

        // Centres are taken relative to one of them, so that an offset costs no digits.
        double mass = 0;
        double between = 0;
        double[] mean = new double[problem.Rows.Columns];
        double[] origin = clustering.Centers[filled[0]].ToArray();
        double within = Compensated.Sum(clustering.ClusterCosts());
        foreach (int j in filled)
        {
            DenseKernels.AddScaled(origin, -1, clustering.Centers[j]);
            DenseKernels.AddScaled(clustering.Centers[j], sums.Mass(j), mean);
            mass += sums.Mass(j);
        }
        DenseKernels.Divide(mean, mass);
        foreach (int j in filled)
            between += sums.Mass(j) * DenseKernels.SquaredDistance(clustering.Centers[j], mean);

        // Without scatter inside the clusters the ratio has no value; scikit-learn gives 1.
        if (mass <= filled.Length)
            return double.NaN;
        return within == 0 ? 1 : between / within * (mass - filled.Length) / (filled.Length - 1);
    }

    /// <inheritdoc cref="CalinskiHarabasz"/>
    public static double DaviesBouldin(Problem problem, int[] labels, int k)
    {
        using var clustering = Clustering.FromLabels(problem, labels, k);
        int[] filled = Filled(clustering);
        double[] spreads = problem.SumByCluster(labels, k, i =>
            Math.Sqrt(clustering.CenterDistances.Distance(problem.Rows[i], labels[i]))
        );
        double[] worst = new double[filled.Length];
        foreach (int j in filled)
            spreads[j] /= ((ClusterSums)clustering.Rule).Mass(j);
        problem.Workers.For(filled.Length, (long)filled.Length * clustering.Centers.Values.Length, (f, _) =>
        {
            foreach (int other in filled)
            {
                // As in scikit-learn, clusters with the same mean are not compared.
                double square = DenseKernels.SquaredDistance(clustering.Centers[filled[f]], clustering.Centers[other]);
                if (square > 0)
                    worst[f] = Math.Max(worst[f], (spreads[filled[f]] + spreads[other]) / Math.Sqrt(square));
            }
        });
        return filled.Length < 2 ? double.NaN : Compensated.Sum(worst) / filled.Length;
    }

    /// <summary>The clusters that have a row with influence.</summary>
    public static int[] Filled(Clustering clustering)
    {
        var filled = new List<int>();
        for (int j = 0; j < clustering.Count; j++)
        {
            if (clustering.Rule.Sizes[j] > 0)
                filled.Add(j);
        }
        return [.. filled];
    }
}
