using HybridCluster.Assignment;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// Turns a bound on the squared Euclidean cost of the rows' directions into one on their cosine cost.
/// </summary>
/// <remarks>
/// A cluster of weight w, whose mean direction has length r, costs w (1 - r) by the cosine and w (1 - r^2) by squares.
/// By Cauchy and Schwarz the sum of w r is at most sqrt(W (W - E)), for the total weight W and the squared cost E. So
/// the cosine cost is at least W - sqrt(W (W - E)), which is E / (1 + sqrt(1 - E / W)). A row of zeros always costs its
/// weight.
/// </remarks>
internal sealed class CosineBound
{
    private const double Rounding = 16 * Compensated.Roundoff;

    private readonly double withDirection;
    private readonly double withoutDirection;

    public CosineBound(Problem problem)
    {
        int[] isZero = new int[problem.Rows.Count];
        for (int i = 0; i < isZero.Length; i++)
            isZero[i] = problem.Influence(i) > 0 ? 0 : 1;
        double[] weights = problem.SumByCluster(isZero, 2, _ => 1);
        withDirection = weights[0];
        withoutDirection = weights[1];
    }

    public double Of(double squaredCost)
    {
        double share = squaredCost > 0 ? Math.Min(1, squaredCost / withDirection) : 0;
        return (withoutDirection + squaredCost / (1 + Math.Sqrt(1 - share + Rounding))) * (1 - Rounding);
    }
}
