using HybridCluster.Data;

namespace HybridCluster.ChoosingK;

/// <summary>Pairs of pieces that are to be joined, no piece twice. A pair is a * count + b.</summary>
internal sealed class Joins(Pieces pieces)
{
    // One more than each piece's partner; 0 for none.
    private readonly int[] partners = new int[pieces.Count];

    public bool IsEmpty { get; private set; } = true;

    /// <summary>The significance of the strongest valley that these joins dismiss.</summary>
    public double Strongest { get; private set; }

    public bool IsFree(int pair) => partners[pair / pieces.Count] == 0 && partners[pair % pieces.Count] == 0;

    /// <summary>Takes a pair that is free, if its valley falls short of the threshold.</summary>
    public void Offer(int pair, double significance, double threshold)
    {
        if (significance >= threshold || !IsFree(pair))
            return;
        var (a, b) = Math.DivRem(pair, pieces.Count);
        partners[a] = b + 1;
        partners[b] = a + 1;
        IsEmpty = false;
        Strongest = Math.Max(Strongest, significance);
    }

    /// <summary>The pieces' centres, with the mean of each pair in its place.</summary>
    public Centers Centers()
    {
        var centers = pieces.Centers.Clone();
        var kept = new List<int>();
        for (int a = 0; a < partners.Length; a++)
        {
            int b = partners[a] - 1;
            if (b < 0 || b > a)
                kept.Add(a);
            for (int c = 0; b > a && c < centers.Columns; c++)
                centers[a][c] +=
                    pieces.Masses[b] / (pieces.Masses[a] + pieces.Masses[b]) * (centers[b][c] - centers[a][c]);
        }
        return centers.Select([.. kept]);
    }
}
