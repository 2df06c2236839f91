using HybridCluster.Assignment;
using HybridCluster.Data;

namespace HybridCluster.Cli;

/// <summary>A column in which a cluster's mean stands out.</summary>
/// <param name="Column">The column, from 0.</param>
/// <param name="Deviations">How far it is from the mean of all rows, in their standard deviations.</param>
/// <param name="Mean">The cluster's mean, in the units of the centres.</param>
/// <param name="Overall">The mean of all rows, likewise.</param>
internal sealed record Trait(int Column, double Deviations, double Mean, double Overall)
{
    /// <summary>Enough to tell the two means apart.</summary>
    public int Digits => Math.Clamp((int)Math.Log10(Math.Abs(Mean / (Mean - Overall)) + 1), 0, 12) + 3;
}

/// <summary>Finds what sets each cluster apart.</summary>
internal sealed class Traits
{
    private const int Most = 4;
    private const double Negligible = 0.1;

    private readonly Problem problem;
    private readonly Scaler scaler;
    private readonly ILookup<int, int> members;
    private readonly double[] variances;
    private readonly double[] overall;

    public Traits(Problem problem, Fitted fitted)
    {
        this.problem = problem;
        scaler = fitted.Model.Preprocessing.Scaler;
        members = Enumerable.Range(0, problem.Rows.Count).ToLookup(row => fitted.Result.Labels[row]);
        variances = Moments.Variances(problem.Rows, problem.Mean, problem.Workers, problem.Ranks);
        overall = Original(problem.Mean);
    }

    public IEnumerable<Trait> Of(int cluster)
    {
        double[] mean = problem.Select([.. members[cluster]]).Mean;
        double[] original = Original(mean);
        double Deviations(int column) =>
            variances[column] > 0 ? (mean[column] - problem.Mean[column]) / Math.Sqrt(variances[column]) : 0;

        // A rare term is many deviations out in any cluster that has it, so sparse columns rank by the difference
        // itself.
        return Enumerable
            .Range(0, mean.Length)
            .Where(column => Math.Abs(Deviations(column)) >= Negligible)
            .OrderByDescending(column =>
                problem.Rows.IsSparse ? mean[column] - problem.Mean[column] : Math.Abs(Deviations(column))
            )
            .Take(Most)
            .Select(column => new Trait(column, Deviations(column), original[column], overall[column]));
    }

    private double[] Original(double[] point) => scaler.ToOriginal(new(point, point.Length)).Values;
}
