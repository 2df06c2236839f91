namespace HybridCluster;

/// <summary>Scores term + slope . (x - origin). A slope may be infinite where no row is negative; a zero there adds nothing.</summary>
internal sealed class BregmanRuler(Centers centers, Bregman geometry) : Ruler(centers)
{
    private readonly double[] originProducts = new double[centers.Count];

    public Centers Slopes { get; } = new(centers.Count, centers.Columns);

    public double[] Terms { get; } = new double[centers.Count];

    public double[]? Origin { get; } = geometry.Origin;

    public override bool ScoreIsDistance => false;

    /// <summary>The term for rows that are measured from zero, as sparse rows must be.</summary>
    public double TermFromZero(int center) => Terms[center] - originProducts[center];

    public override double Score(Row row, int center)
    {
        var slope = Slopes[center];
        double sum = 0;
        if (Origin is not null && !row.IsSparse)
        {
            for (int column = 0; column < slope.Length; column++)
                sum += (row.Value(column) - Origin[column]) * slope[column];
            return Terms[center] + sum;
        }
        sum = row.Dot(slope);
        if (double.IsNaN(sum))
        {
            sum = 0;
            for (int e = 0; e < row.Length; e++)
                sum += row.Value(e) == 0 ? 0 : row.Value(e) * slope[row.Column(e)];
        }
        return TermFromZero(center) + sum;
    }

    public override double Distance(Row row, int center) => Math.Max(0, geometry.Divergence(row, Centers[center], Terms[center]));

    protected override void Renew(int center)
    {
        Terms[center] = geometry.Linearize(Centers[center], Slopes[center]);
        if (Origin is not null)
            originProducts[center] = DenseKernels.Dot(Origin, Slopes[center]);
    }
}
