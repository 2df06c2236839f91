using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>How a refinement ended.</summary>
internal readonly record struct Outcome(int Iterations, StopReason StopReason)
{
    /// <summary>That of several refinements together: converged only if each was.</summary>
    public static Outcome Of(ReadOnlySpan<Outcome> parts)
    {
        Outcome whole = default;
        foreach (var part in parts)
            whole = new(
                whole.Iterations + part.Iterations,
                whole.StopReason == StopReason.MaxIterations ? whole.StopReason : part.StopReason
            );
        return whole;
    }
}

/// <summary>A finished run: centres, each row's nearest, and each cluster's cost. Clusters may be empty.</summary>
internal sealed record Partition(Centers Centers, int[] Labels, double[] ClusterCosts, Outcome Outcome)
{
    public double Cost { get; } = Compensated.Sum(ClusterCosts);

    /// <summary>Whether the labels are instead the cheapest that meet size limits. No cluster is then empty.</summary>
    public bool IsUnderLimits { get; init; }

    /// <summary>
    /// Whether this costs less by more than rounding, which may differ between sparse and dense rows or with the ranks.
    /// </summary>
    public bool Beats(Partition other) => Cost < other.Cost * (1 - 1e-13);
}
