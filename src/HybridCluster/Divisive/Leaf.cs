using HybridCluster.Execution;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// A leaf of a growing tree, with whatever has been worked out about it. All of that depends on the leaf alone, not on
/// when or where it was done.
/// </summary>
/// <param name="points">Its rows.</param>
/// <param name="start">Where they begin in the tree's index array.</param>
/// <param name="depth">The splits above it.</param>
/// <param name="slot">Its entry in the tree's children, which also tells its age; negative for a root.</param>
/// <param name="rng">Its own generator, of which only forks are used.</param>
internal sealed class Leaf(CenteredPoints points, int start, int depth, int slot, Rng rng) : IComparable<Leaf>
{
    public CenteredPoints Points => points;

    public int Start => start;

    public int Depth => depth;

    public int Slot => slot;

    public Rng Rng => rng;

    /// <summary>Its place in the builder's list.</summary>
    public int Place { get; init; }

    public Verdict Verdict { get; set; }

    public double Priority { get; set; }

    public double[]? Direction { get; set; }

    public DensityMinima? PrincipalMinima { get; set; }

    public DensityMinima? RandomMinima { get; set; }

    public double? CovarianceNorm { get; set; }

    /// <summary>Whether <see cref="Bisection"/> has been sought. It stays null if the leaf cannot be split.</summary>
    public bool IsPrepared { get; set; }

    public Bisection? Bisection { get; set; }

    /// <summary>Each row's squared distance to the mean of its side, and the sides' costs.</summary>
    public (double[] Squares, double[] Costs) Sides { get; set; }

    /// <summary>The leaf to split first is the least.</summary>
    public int CompareTo(Leaf? other)
    {
        int byPriority = Coarse(other!.Priority).CompareTo(Coarse(Priority));
        if (byPriority != 0)
            return byPriority;
        int byCost = Coarse(other.Points.Cost).CompareTo(Coarse(points.Cost));
        return byCost != 0 ? byCost : slot.CompareTo(other.Slot);
    }

    // Rounded to 36 bits, so that leaves that are alike tie however their sums were rounded.
    private static double Coarse(double value) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + 0x8000) & ~0xFFFFL);
}

/// <summary>Whether a leaf may be split.</summary>
internal enum Verdict
{
    Never,
    NotNow,
    Yes,
}
