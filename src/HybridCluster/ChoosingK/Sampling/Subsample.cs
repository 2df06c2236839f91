using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>Few enough of a sample's points to be fitted for every k, with some from each separated group.</summary>
internal sealed class Subsample : IDisposable
{
    private const int UsualSize = 2048;
    private const int PointsPerGroup = 16;

    private readonly DensitySample sample;
    private readonly int[] points;

    public Subsample(DensitySample sample, Pieces groups, Rng rng)
    {
        this.sample = sample;
        (points, double[] weights) = Draw(sample.Weights, groups, rng.Fork(0));
        (var unspread, SphereCenter, KeptShare) = sample.Unspread(points, weights, rng.Fork(1));
        Set = new PointSet(unspread, weights, sample.Problem);
        Groups = Array.ConvertAll(points, point => groups.Labels[point]);
    }

    /// <summary>The points as k-means will see them. Within a group they are in random order.</summary>
    public PointSet Set { get; }

    /// <summary>The separated group of each point.</summary>
    public int[] Groups { get; }

    /// <inheritdoc cref="DensitySample.SphereCenter"/>
    public double[]? SphereCenter { get; }

    /// <summary>The share of the rows' variance that the points have: 1 unless they were projected.</summary>
    public double KeptShare { get; }

    /// <summary>Some points with their stepped values spread, as the search for valleys saw them.</summary>
    public Centers Spread(int[] members) => sample.Points.Select(Array.ConvertAll(members, member => points[member]));

    /// <summary>The centres of a partition of the points, in the data's own space and metric.</summary>
    public Centers CentersOf(int[] labels, int clusters) => sample.CentersOf(points, labels, clusters);

    public void Dispose() => Set.Dispose();

    // Half of the draws go by weight, and half to each group alike. A point is taken whenever the sum of the chances
    // passes a whole number, so no group is missed. The new weights undo the bias.
    private static (int[] Points, double[] Weights) Draw(double[] weights, Pieces groups, Rng rng)
    {
        int size = Math.Max(UsualSize, PointsPerGroup * groups.Count);
        double total = Compensated.Sum(groups.Masses);
        var drawn = new List<int>();
        var drawnWeights = new List<double>();
        for (int group = 0; group < groups.Count; group++)
        {
            int[] members = [.. groups.Members[group]];
            rng.Shuffle<int>(members);
            double drawsPerWeight = 0.5 * size * (1 / total + 1 / (groups.Count * groups.Masses[group]));
            double sum = 0.5;
            foreach (int point in members)
            {
                double chance = weights.Length <= size ? 1 : Math.Min(1, drawsPerWeight * weights[point]);
                sum += chance;
                if (sum < 1)
                    continue;
                sum -= 1;
                drawn.Add(point);
                drawnWeights.Add(weights[point] / chance);
            }
        }
        double[] scaled = [.. drawnWeights];
        DenseKernels.Divide(scaled, DenseKernels.LargestMagnitude(scaled));
        return ([.. drawn], scaled);
    }
}
