using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Distances;

/// <summary>
/// A distance, with all that the algorithms need to know of it. What is abstract has no safe default. What is virtual
/// or set in a constructor defaults to promising nothing, so a new distance is at worst slow.
/// </summary>
internal abstract class Distance
{
    /// <summary>The formula that filters may use to rule centres out.</summary>
    public FilterForm FilterForm { get; protected init; }

    /// <summary>The multiple in <see cref="FilterForm.SquaredDifferences"/>; 0 for the other forms.</summary>
    public double SquareMultiple { get; protected init; }

    /// <summary>
    /// Whether the distance is a multiple of a squared Euclidean one. Then its square root obeys the triangle
    /// inequality, and projecting can only shorten it.
    /// </summary>
    public bool HasEuclideanBounds => FilterForm == FilterForm.SquaredDifferences;

    /// <summary>Whether there is also a distance between two rows, as the silhouette needs.</summary>
    public virtual bool MeasuresPairs => FilterForm is FilterForm.SquaredDifferences or FilterForm.AbsoluteDifferences;

    /// <summary>Whether rows count by their direction alone, and centres have length 1.</summary>
    public bool IsSpherical { get; protected init; }

    /// <summary>Whether adding one vector to all rows and centres changes no distance.</summary>
    public bool IgnoresShifts { get; protected init; }

    /// <summary>
    /// Whether a column that is zero in all rows can be left out: its best centres are zero, it adds nothing, and
    /// the other columns count the same under new numbers.
    /// </summary>
    public bool IgnoresEmptyColumns { get; protected init; }

    /// <summary>The rounding error that each column can add to a score, however small the score is.</summary>
    public double AbsoluteError { get; protected init; }

    /// <summary>
    /// Whether the centre rule is <see cref="ClusterSums"/>, as single moves, mini-batches and ranks need.
    /// </summary>
    public virtual bool CenterFollowsSum => false;

    /// <summary>Whether the centre is the mean as it stands, so that <see cref="Normalize"/> can be skipped.</summary>
    public virtual bool CenterIsPlainMean => false;

    /// <summary>Whether <see cref="CheckRow"/> can refuse anything.</summary>
    public virtual bool HasDomain => false;

    /// <summary>The least value in the domain.</summary>
    public virtual double LeastValue => double.NegativeInfinity;

    /// <summary>Whether a centre with a zero is infinitely far from every row that has no zero there.</summary>
    public virtual bool ZerosRepel => false;

    /// <summary>
    /// Binds the distance to a table of centres. <paramref name="forSparseRows"/> says which rows will be measured.
    /// </summary>
    public abstract CenterDistances Measure(Centers centers, bool forSparseRows);

    /// <summary>The rule that puts each of some clusters' centres where it costs least.</summary>
    public abstract CenterRule NewCenterRule(Rows rows, WorkerPool workers, Ranks ranks, int clusters);

    /// <summary>What it costs to move single rows between the clusters; null if no closed form exists.</summary>
    public virtual MoveCosts? MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) => null;

    /// <summary>How much more two clusters cost together than apart, or an estimate of that.</summary>
    public abstract double MergeCost(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB);

    /// <summary>The mass with which a cluster enters <see cref="MergeCost"/> and <see cref="Merge"/>.</summary>
    public virtual double MergeMass(ClusterSums sums, int cluster) => sums.Mass(cluster);

    /// <summary>The share of its rows' weight with which a centre holds its place, given their mean.</summary>
    public virtual double MassShare(ReadOnlySpan<double> mean) => 1;

    /// <summary>Writes the centre of two clusters' union, perhaps over one of theirs, and returns its mass.</summary>
    public double Merge(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB, Span<double> union)
    {
        double mass = massA + massB;
        double share = massB / mass;
        for (int column = 0; column < union.Length; column++)
            union[column] = a[column] + share * (b[column] - a[column]);
        mass *= Math.Max(MassShare(union), 1e-9);
        Normalize(union);
        return mass;
    }

    /// <summary>
    /// The distance from a centre within which no row is nearer to another, given the squared Euclidean gap between
    /// the two: half the way there, less rounding. It needs <see cref="HasEuclideanBounds"/>.
    /// </summary>
    public virtual double SafeDistance(double squaredGap) => squaredGap * SquareMultiple * 0.2499 - 1e-300;

    /// <summary>Refuses a row outside the distance's domain.</summary>
    public virtual void CheckRow(in Row row, int columns, long number) { }

    /// <summary>Refuses rows that can be measured, but not fitted.</summary>
    public virtual void CheckTrainingRows(Dataset data) { }

    /// <summary>
    /// What a row is multiplied by in its cluster's sum. A row whose factor is 0 says nothing about where a centre
    /// belongs.
    /// </summary>
    public double RowFactor(in Row row)
    {
        if (!IsSpherical)
            return 1;
        double square = row.SquaredNorm();
        return square > 0 ? 1 / Math.Sqrt(square) : 0;
    }

    /// <summary>Turns a weighted mean into the centre.</summary>
    public virtual void Normalize(Span<double> mean)
    {
        double least = LeastValue;
        if (least == double.NegativeInfinity)
            return;

        // Only rounding can take a mean out of a convex domain.
        foreach (ref double value in mean)
            value = value < least ? least : value;
    }

    /// <summary>The centre of a cluster that holds this row alone.</summary>
    public void CenterAt(in Row row, Span<double> center)
    {
        row.CopyTo(center);
        Normalize(center);
    }

    /// <summary>The centre that stands for one of the rows as a medoid.</summary>
    public virtual void MedoidAt(Rows rows, int row, Span<double> center) => CenterAt(rows[row], center);

    /// <summary>a b / (a + b), the factor in Ward's rule.</summary>
    protected static double ReducedMass(double a, double b) => a * (b / (a + b));
}
