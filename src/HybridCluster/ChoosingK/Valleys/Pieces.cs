using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.ChoosingK;

/// <summary>A division of a sample's points, none of whose parts is empty.</summary>
internal sealed class Pieces
{
    /// <summary>Leaves out the centres that no point is labelled with, and renumbers the labels in place.</summary>
    public Pieces(DensitySample sample, Centers centers, int[] labels)
    {
        double[] masses = new double[centers.Count];
        for (int i = 0; i < labels.Length; i++)
            masses[labels[i]] += sample.Weights[i];
        var filled = new List<int>();
        var places = new int[centers.Count];
        for (int j = 0; j < masses.Length; j++)
        {
            places[j] = filled.Count;
            if (masses[j] > 0)
                filled.Add(j);
        }
        foreach (ref int label in labels.AsSpan())
            label = places[label];
        Centers = centers.Select([.. filled]);
        Labels = labels;
        Masses = [.. filled.Select(j => masses[j])];
        Members = new(labels, filled.Count);
        Keys = new long[Count];
        for (int i = 0; i < labels.Length; i++)
            Keys[labels[i]] += sample.Tags[i];
    }

    public Centers Centers { get; }

    public int[] Labels { get; }

    public double[] Masses { get; }

    public Membership Members { get; }

    /// <summary>A hash of each piece's points, by which it is known again in a later division.</summary>
    public long[] Keys { get; }

    public int Count => Centers.Count;

    /// <summary>The pieces after a few steps of k-means from centres, which are changed.</summary>
    public static Pieces Settle(DensitySample sample, Centers start, int steps) =>
        new(sample, start, Improve(sample.Problem, start, steps));

    /// <summary>Takes a few steps of k-means, and returns labels of which the centres are then the means.</summary>
    public static int[] Improve(Problem problem, Centers centers, int steps)
    {
        using var clustering = new Clustering(problem, centers);
        for (int step = 0; step < steps; step++)
        {
            if (clustering.Reassign() == 0)
                break;
            clustering.Recenter();
        }
        return clustering.Labels;
    }

    public double SquaredDistance(int a, int b) => DenseKernels.SquaredDistance(Centers[a], Centers[b]);

    /// <summary>
    /// Of the <paramref name="most"/> candidates that are nearest to a piece, those with none between them and it,
    /// nearest first. One is between two if it is in the ball that has them at the ends of a diameter (Gabriel's
    /// graph).
    /// </summary>
    public List<int> Neighbors(int piece, ReadOnlySpan<int> candidates, int most)
    {
        var nearest = new int[most + 1];
        var distances = new double[most + 1];
        var count = 0;
        foreach (int other in candidates)
        {
            if (other == piece)
                continue;
            double distance = SquaredDistance(piece, other);
            int place = count;
            for (; place > 0 && distances[place - 1] > distance; place--)
            {
                nearest[place] = nearest[place - 1];
                distances[place] = distances[place - 1];
            }
            nearest[place] = other;
            distances[place] = distance;
            count = Math.Min(count + 1, most);
        }
        var neighbors = new List<int>();
        for (int n = 0; n < count; n++)
        {
            int nearer = 0;
            while (nearer < n && distances[nearer] + SquaredDistance(nearest[nearer], nearest[n]) >= distances[n])
                nearer++;
            if (nearer == n)
                neighbors.Add(nearest[n]);
        }
        return neighbors;
    }
}
