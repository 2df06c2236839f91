using HybridCluster.Data;

namespace HybridCluster.ChoosingK;

/// <summary>Two pieces, by their numbers.</summary>
internal readonly record struct Pair(int A, int B);

/// <summary>Pairs of pieces that are to be joined, no piece twice.</summary>
internal sealed class Joins(Pieces pieces)
{
    private readonly List<Pair> pairs = [];
    private readonly bool[] isTaken = new bool[pieces.Count];

    public bool IsEmpty => pairs.Count == 0;

    /// <summary>The significance of the strongest valley that these joins dismiss.</summary>
    public double Strongest { get; private set; }

    public bool IsFree(Pair pair) => !isTaken[pair.A] && !isTaken[pair.B];

    /// <summary>Takes a pair that is free, if its valley falls short of the threshold.</summary>
    public void Offer(Pair pair, double significance, double threshold)
    {
        if (significance >= threshold || !IsFree(pair))
            return;
        pairs.Add(pair);
        isTaken[pair.A] = true;
        isTaken[pair.B] = true;
        Strongest = Math.Max(Strongest, significance);
    }

    /// <summary>The pieces' centres, with the mean of each pair in place of its first.</summary>
    public Centers Centers()
    {
        var centers = pieces.Centers.Clone();
        foreach (var (a, b) in pairs)
        {
            double share = pieces.Masses[b] / (pieces.Masses[a] + pieces.Masses[b]);
            for (int c = 0; c < centers.Columns; c++)
                centers[a][c] += share * (centers[b][c] - centers[a][c]);
        }
        return centers.Select([.. Enumerable.Range(0, pieces.Count).Except(pairs.Select(pair => pair.B))]);
    }
}
