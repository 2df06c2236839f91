using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Distances;

/// <summary>
/// Measures rows against one table of centres. After a centre changes, <see cref="Refresh"/> renews what is cached
/// of it. Measuring is safe from many threads, and so is refreshing different centres.
/// </summary>
internal abstract class CenterDistances(Centers centers)
{
    public Centers Centers { get; } = centers;

    /// <summary>Counts each centre's refreshes, so that those who copy centres can tell which have changed.</summary>
    public int[] Versions { get; } = new int[centers.Count];

    /// <summary>Whether the score is the distance itself.</summary>
    public virtual bool ScoreIsDistance => true;

    /// <summary>The distance less a term that depends on the row alone: enough to compare centres, and cheap.</summary>
    public abstract double Score(in Row row, int center);

    /// <summary>The distance by which near ties are settled.</summary>
    public virtual double Reference(in Row row, int center) => Score(row, center);

    /// <summary>The distance, without the cancellation that adding the row's term to the score would bring.</summary>
    public virtual double Distance(in Row row, int center) => Score(row, center);

    /// <summary>Writes <see cref="Distance"/> for each of some centres.</summary>
    public virtual void DistancesTo(in Row row, ReadOnlySpan<int> centers, Span<double> distances)
    {
        for (int c = 0; c < centers.Length; c++)
            distances[c] = Distance(row, centers[c]);
    }

    public void Refresh(int center)
    {
        Versions[center]++;
        Renew(center);
    }

    /// <summary>Refreshes every centre, as must be done before the first measurement.</summary>
    public CenterDistances Ready(WorkerPool? workers = null)
    {
        workers ??= new WorkerPool(1, default);
        workers.For(Centers.Count, Centers.Values.Length, (center, _) => Refresh(center));
        return this;
    }

    /// <summary>How far <see cref="Score"/> and <see cref="Reference"/> can be apart, as a share of either.</summary>
    public double Rounding => (Centers.Columns + 8) * (1.0 / (1L << 47));

    /// <summary>The row's side of <see cref="ScoreError"/>.</summary>
    public virtual double Reach(in Row row) => 0;

    /// <summary>How far a score can be from its exact value.</summary>
    public virtual double ScoreError(double reach, int center, double score) => Rounding * Math.Abs(score);

    /// <summary>
    /// The nearest centre to one row, other than <paramref name="except"/>. The reference settles what the scores
    /// cannot, and of equals the first wins.
    /// </summary>
    public int Nearest(in Row row, int except = -1)
    {
        int nearest = except == 0 ? 1 : 0;
        double least = Score(row, nearest);
        double reach = Reach(row);
        for (int j = nearest + 1; j < Centers.Count; j++)
        {
            double score = Score(row, j);
            if (j != except && IsNearer(row, reach, j, score, nearest, least))
            {
                least = score;
                nearest = j;
            }
        }
        return nearest;
    }

    /// <summary>
    /// Whether the reference calls a centre nearer than its rival. It is worked out only if their scores are too close
    /// to tell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNearer(in Row row, double reach, int center, double score, int rival, double rivalScore)
    {
        if (score == double.PositiveInfinity && rivalScore < score)
            return false;
        if (score == rivalScore && Centers[center].SequenceEqual(Centers[rival]))
            return false;
        double margin = ScoreError(reach, rival, rivalScore) + ScoreError(reach, center, score) + 1e-300;
        if (score < rivalScore - margin)
            return true;
        if (score > rivalScore + margin)
            return false;
        return Reference(row, center) < Reference(row, rival);
    }

    protected abstract void Renew(int center);
}
