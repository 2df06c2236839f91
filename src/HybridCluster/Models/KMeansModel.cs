namespace HybridCluster;

/// <summary>A flat clustering: each row belongs to its nearest centre, and of equally near ones to the first.</summary>
public sealed class KMeansModel : ClusterModel
{
    private Ruler? denseRuler;
    private Ruler? sparseRuler;

    internal KMeansModel(Space space, Centers centers, double outlierDistance = double.PositiveInfinity)
        : base(space, centers) => OutlierDistance = outlierDistance;

    /// <summary>
    /// A row farther than this from its nearest centre is labelled -1. It is infinite unless the fit set outliers
    /// aside.
    /// </summary>
    public double OutlierDistance { get; }

    /// <summary>
    /// The distance from every row to every centre, in the model's metric (so squared, for the Euclidean one) and after
    /// its scaling.
    /// </summary>
    /// <param name="data">Rows with the model's columns, in the same order, unscaled.</param>
    /// <param name="threads">The most threads to use; 0 for all cores.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>For each row in turn, <see cref="ClusterModel.K"/> distances.</returns>
    /// <exception cref="InvalidInputException">The rows do not suit the model.</exception>
    public double[] Distances(Dataset data, int threads = 0, CancellationToken cancellation = default)
    {
        using var call = Call.ToApply(data, Space, new(threads, null, null, cancellation));
        if ((long)data.Rows * K > Array.MaxLength)
            throw new InvalidInputException(
                $"{data.Rows} rows times {K} centres are more distances than an array holds: pass fewer rows at a time."
            );
        var rows = call.Problem.Rows;
        var ruler = RulerFor(rows.IsSparse);
        double[] distances = new double[data.Rows * K];
        call.Problem.Team.For(Blocks.Of(rows.Count, 2L * K * rows.MeanLength), (start, end) =>
        {
            for (int v = start * K; v < end * K; v++)
                distances[v] = ruler.Distance(rows[v / K], v % K);
        });
        return distances;
    }

    /// <summary>Two threads may each build one; they are alike, and either is kept.</summary>
    internal Ruler RulerFor(bool sparseRows) =>
        Volatile.Read(ref sparseRows ? ref sparseRuler : ref denseRuler) ?? Publish(sparseRows);

    internal override int[] Assign(Problem problem) =>
        Assign(problem, RulerFor(problem.Rows.IsSparse), OutlierDistance);

    internal static int[] Assign(Problem problem, Ruler ruler, double outlierDistance)
    {
        int[] labels = new int[problem.Rows.Count];

        // A few rows do not repay laying the centres out for the screen.
        for (int i = 0; labels.Length <= 8 && i < labels.Length; i++)
            labels[i] = ruler.Nearest(problem.Rows[i]);
        if (labels.Length > 8)
            labels = NearestSearch.Label(problem, ruler);
        if (outlierDistance < double.PositiveInfinity)
        {
            double[] distances = problem.Distances(ruler, labels);
            for (int i = 0; i < labels.Length; i++)
                labels[i] = distances[i] > outlierDistance ? -1 : labels[i];
        }
        return labels;
    }

    internal override int Assign(in Row row)
    {
        var ruler = RulerFor(sparseRows: false);
        int nearest = ruler.Nearest(row);
        return OutlierDistance < double.PositiveInfinity && ruler.Distance(row, nearest) > OutlierDistance
            ? -1
            : nearest;
    }

    private Ruler Publish(bool sparseRows)
    {
        var ruler = Space.Geometry.Measure(ScaledCenters, sparseRows).Ready();
        Volatile.Write(ref sparseRows ? ref sparseRuler : ref denseRuler, ruler);
        return ruler;
    }
}
