namespace HybridCluster;

/// <summary>The row of each cluster that is farthest from its centre, over all ranks, farthest first. Clusters whose rows all lie on the centre have none.</summary>
internal sealed class FarthestRows(Problem problem, List<(double Distance, int Cluster, int Rank, int Row)> found)
{
    public int Count => found.Count;

    public static FarthestRows Of(Problem problem, Ruler ruler, int[] labels)
    {
        int clusters = ruler.Centers.Count, ranks = problem.Ranks.Size;
        double[] distances = problem.Distances(ruler, labels), greatest = new double[ranks * clusters];
        int[] rows = new int[clusters];
        var own = greatest.AsSpan(problem.Ranks.Rank * clusters, clusters);
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] >= 0 && distances[i] > own[labels[i]] && problem.Influence(i) > 0)
                (own[labels[i]], rows[labels[i]]) = (distances[i], i);
        }
        problem.Ranks.Sum(greatest);

        var found = new List<(double Distance, int Cluster, int Rank, int Row)>();
        for (int j = 0; j < clusters; j++)
        {
            int owner = 0;
            for (int rank = 1; rank < ranks; rank++)
                owner = greatest[rank * clusters + j] > greatest[owner * clusters + j] ? rank : owner;
            if (greatest[owner * clusters + j] > 0)
                found.Add((greatest[owner * clusters + j], j, owner, rows[j]));
        }
        found.Sort((a, b) => a.Distance != b.Distance ? b.Distance.CompareTo(a.Distance) : a.Cluster.CompareTo(b.Cluster));
        return new(problem, found);
    }

    /// <summary>Where a cluster's row stands in the order, or -1.</summary>
    public int PlaceOf(int cluster) => found.FindIndex(entry => entry.Cluster == cluster);

    /// <summary>Writes the centre of a cluster that holds just the row at this place in the order.</summary>
    public void CenterAt(int place, Span<double> center)
    {
        if (found[place].Rank == problem.Ranks.Rank)
            problem.Geometry.CenterAt(problem.Rows[found[place].Row], center);
        problem.Ranks.Broadcast(center, found[place].Rank);
    }
}
