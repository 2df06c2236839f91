namespace HybridCluster;

/// <summary>A squared Euclidean cost that no clustering into k clusters goes below.</summary>
internal static class CostFloor
{
    // What the programme for one column may lose to rounding, with room to spare.
    private const double LineRounding = 1e-12;

    public static double Of(Problem problem, int k)
    {
        if (problem.Rows.Columns > 1)
            return 0;
        OptimalLine.Solve(problem, k, out double best);
        return best * (1 - LineRounding);
    }
}
