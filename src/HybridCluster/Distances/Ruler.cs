namespace HybridCluster;

/// <summary>
/// Measures rows against one table of centres. After a centre changes, <see cref="Refresh"/> renews what is cached
/// of it. Measuring is safe from many threads, and so is refreshing different centres.
/// </summary>
internal abstract class Ruler(Centers centers)
{
    public Centers Centers { get; } = centers;

    /// <summary>Counts each centre's refreshes, so that those who copy centres can tell which have changed.</summary>
    public int[] Versions { get; } = new int[centers.Count];

    /// <summary>Whether the score is the distance itself.</summary>
    public virtual bool ScoreIsDistance => true;

    /// <summary>The distance less a term that depends on the row alone: enough to compare centres, and cheap.</summary>
    public abstract double Score(Row row, int center);

    /// <summary>The score by which near ties are settled. It differs from <see cref="Score"/> by rounding at most.</summary>
    public virtual double Reference(Row row, int center) => Score(row, center);

    /// <summary>The distance, without the cancellation that adding the row's term to the score would bring.</summary>
    public virtual double Distance(Row row, int center) => Score(row, center);

    public void Refresh(int center)
    {
        Versions[center]++;
        Renew(center);
    }

    /// <summary>Refreshes every centre, as a new ruler needs.</summary>
    public Ruler Ready(Team? team = null)
    {
        (team ?? new Team(1, default)).For(Centers.Count, Centers.Values.Length, (center, _) => Refresh(center));
        return this;
    }

    /// <summary>How far <see cref="Score"/> and <see cref="Reference"/> can be apart, as a share of either.</summary>
    public double Rounding => (Centers.Columns + 8) * (1.0 / (1L << 47));

    /// <summary>The nearest centre to one row: that of the least reference score, and of equals the first.</summary>
    public int Nearest(Row row)
    {
        int nearest = 0;
        double least = Score(row, 0);
        for (int j = 1; j < Centers.Count; j++)
        {
            double score = Score(row, j), margin = 2 * Rounding * Math.Abs(least) + 1e-300;
            if (score < least - margin || (!(score > least + margin) && Reference(row, j) < Reference(row, nearest)))
                (least, nearest) = (score, j);
        }
        return nearest;
    }

    protected abstract void Renew(int center);
}
