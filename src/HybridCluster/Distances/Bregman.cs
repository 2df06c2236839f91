using System.Buffers;
using System.Globalization;
using HybridCluster.Data;

namespace HybridCluster.Distances;

/// <summary>
/// d(x, c) = F(x) - F(c) - grad F(c) . (x - c), whose best centre is the mean for every convex F. For a fixed centre
/// it is F(x) plus a linear function of x, so the nearest centre is found by the same product as the Euclidean one.
/// </summary>
internal abstract class Bregman : MeanDistance
{
    protected Bregman() => FilterForm = FilterForm.Linear;

    /// <summary>The point from which the linear form is measured, or null for zero.</summary>
    public virtual double[]? Origin => null;

    public override bool CenterIsPlainMean => LeastValue == double.NegativeInfinity;

    public override CenterDistances Measure(Centers centers, bool forSparseRows) => new BregmanDistances(centers, this);

    public override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) =>
        new BregmanMoveCosts(rows, sums, centerDistances, this);

    // massA d(a, c) + massB d(b, c), where c is the union's centre.
    public override double MergeCost(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(a.Length);
        var union = rented.AsSpan(0, a.Length);
        Merge(a, massA, b, massB, union);
        double cost = massA * Divergence(a, union) + massB * Divergence(b, union);
        ArrayPool<double>.Shared.Return(rented);
        return cost;
    }

    /// <summary>d(x, c), for two whole vectors.</summary>
    public abstract double Divergence(ReadOnlySpan<double> x, ReadOnlySpan<double> center);

    /// <summary>Writes the slope and returns the term for which d(x, c) = F(x) + term + slope . (x - origin).</summary>
    public abstract double Linearize(ReadOnlySpan<double> center, Span<double> slope);

    /// <summary>
    /// d(x, c) for a row. <paramref name="term"/> is what <see cref="Linearize"/> returned for the centre.
    /// </summary>
    public virtual double Divergence(in Row row, ReadOnlySpan<double> center, double term)
    {
        double[] dense = ArrayPool<double>.Shared.Rent(center.Length);
        row.CopyTo(dense.AsSpan(0, center.Length));
        double divergence = Divergence(dense.AsSpan(0, center.Length), center);
        ArrayPool<double>.Shared.Return(dense);
        return divergence;
    }

    protected static InvalidInputException Outside(long number, int column, double value, string rule) =>
        new(number, column, $"the value is {value.ToString(CultureInfo.InvariantCulture)}, but {rule}");
}
